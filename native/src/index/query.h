#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace axle::index {

struct QueryTerm {
  std::string stem;
  uint64_t hash;
  float weight;
  // Two neighbouring words joined, in case the code spells them as one name.
  bool is_guess;
};

struct Query {
  std::vector<QueryTerm> terms;
  // The words that may be names in the code, as they were typed.
  std::vector<std::string> symbols;
  // The query is one name, such as "Router" or "http::Client", and not a question.
  bool is_symbol = false;
  bool mentions_tests = false;
  bool mentions_examples = false;
  bool mentions_docs = false;
};

// Words past the first few dozen are left out.
Query parse_query(std::string_view text);

}  // namespace axle::index
