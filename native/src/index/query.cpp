#include "index/query.h"

#include "index/ascii.h"
#include "index/classify.h"
#include "index/definitions.h"
#include "index/hash.h"
#include "index/split.h"
#include "index/stem.h"

namespace axle::index {
namespace {

constexpr size_t kLongestQuery = 4000;
constexpr size_t kMostTerms = 96;
constexpr float kWeakWeight = 0.5f;
constexpr float kPairWeight = 0.4f;

constexpr std::string_view kFillerWords =
    " a about an and are as at be been being between by can could did do does for from happen happens has "
    "have"
    " how i if in into is it its me my of on onto or our s should that the their them then there these they "
    "this"
    " those through to used uses using via was we were what when where whether which while who why will with"
    " work works would you ";
// Words that a question uses to talk about code, more often than to name something in it.
constexpr std::string_view kWeakWords =
    " code logic implementation implemented implements implement handled handling defined definition "
    "internals"
    " support based main core find function functions method methods class classes ";

void add_term(Query& query, std::string_view word, float weight, bool is_guess = false) {
  std::string stemmed;
  stem(word, stemmed);
  for (QueryTerm& term : query.terms) {
    if (term.stem != stemmed) continue;
    term.weight = std::max(term.weight, weight);
    term.is_guess &= is_guess;
    return;
  }
  if (query.terms.size() < kMostTerms)
    query.terms.push_back({stemmed, hash_bytes(stemmed), weight, is_guess});
}

void add_words(Query& query, const Layout& layout, std::string_view text, bool keeps_filler) {
  Splitter splitter;
  std::string before;
  for (size_t at = 0; at < layout.word_count() && query.terms.size() < kMostTerms; ++at) {
    const std::string_view word = layout.word(at);
    splitter.split(word);
    const std::string joined(splitter.joined());
    const size_t start = layout.word_start(at);
    const bool is_member = start > 1 && text.substr(start - 1, 1).find_first_of(".:#>") == 0;
    const bool is_call = text.substr(start + word.size()).starts_with('(');
    if (joined.empty() || (!keeps_filler && !is_member && !is_call && is_among(joined, kFillerWords))) {
      before.clear();
      continue;
    }

    const auto parts = static_cast<float>(splitter.parts().size());
    const float weight = is_among(joined, kWeakWords) ? kWeakWeight : 1;
    if (!splitter.whole().empty()) add_term(query, joined, 1);
    for (const std::string_view part : splitter.parts()) {
      add_term(query, part, splitter.whole().empty() ? weight : 1 / parts);
    }
    if (!before.empty()) {
      add_term(query, before + joined, kPairWeight, true);
      // "template rendering" is done by "render_template".
      add_term(query, joined + before, kPairWeight / 2, true);
    }
    before = joined;

    const bool is_capitalised = at > 0 && is_upper(word.front()) && is_lower(word.back());
    const bool is_last = at + 1 == layout.word_count();
    if (query.is_symbol ? is_last : parts > 1 || is_member || is_call || is_capitalised) {
      query.symbols.emplace_back(word);
    }
    query.mentions_tests |= is_among(joined, " test tests tested spec specs fixture fixtures mock ");
    query.mentions_examples |= is_among(joined, " example examples sample demo benchmark benchmarks ");
    query.mentions_docs |= is_among(joined, " docs documentation documented readme guide changelog ");
  }
}

}  // namespace

Query parse_query(std::string_view text) {
  text = trimmed(text.substr(0, kLongestQuery));
  Layout layout;
  layout.scan(text);

  Query query;
  query.is_symbol = text.find_first_of(" \t\n") == text.npos;
  add_words(query, layout, text, query.is_symbol);
  if (query.terms.empty()) add_words(query, layout, text, true);
  return query;
}

}  // namespace axle::index
