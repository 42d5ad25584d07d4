#pragma once

#include <algorithm>
#include <array>
#include <string_view>

// Unlike <cctype>, these do not depend on the locale.
namespace axle::index {

constexpr bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
constexpr bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_high(char c) { return static_cast<unsigned char>(c) >= 0x80; }
constexpr char to_lower(char c) { return is_upper(c) ? static_cast<char>(c + 32) : c; }

inline constexpr auto kWordBytes = [] {
  std::array<bool, 256> table{};
  for (size_t byte = 0; byte < table.size(); ++byte) {
    const auto c = static_cast<char>(byte);
    table[byte] = is_lower(c) || is_upper(c) || is_digit(c) || is_high(c) || c == '_';
  }
  return table;
}();

// Every byte outside ASCII counts. `Splitter` sorts those out, once for each distinct word.
constexpr bool is_word_byte(char c) { return kWordBytes[static_cast<unsigned char>(c)]; }

// Whether `word` is one of the words in `list`, which has a space before and after each.
constexpr bool is_among(std::string_view word, std::string_view list) {
  if (word.empty()) return false;
  for (size_t at = list.find(word, 1); at != list.npos; at = list.find(word, at + 1)) {
    if (list[at - 1] == ' ' && at + word.size() < list.size() && list[at + word.size()] == ' ') return true;
  }
  return false;
}

}  // namespace axle::index
