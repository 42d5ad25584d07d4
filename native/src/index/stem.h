#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace axle::index {

// What the forms of a lower-case word share: "parser", "parses" and "parsing" all give "pars".
// An abbreviation that is common in code gives the stem of the full word.
void stem(std::string_view word, std::string& into);

// The index holds no words, only this hash of each stem.
uint64_t term_of(std::string_view word, std::string& scratch);

}  // namespace axle::index
