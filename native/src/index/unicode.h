#pragma once

#include <string_view>

namespace axle::index {

constexpr char32_t kNotUtf8 = 0x110000;

// Takes one character off the front of `text`, or one byte if that gives `kNotUtf8`.
char32_t take_character(std::string_view& text);
// Returns the number of bytes written.
size_t put_character(char* out, char32_t character);
bool is_utf8(std::string_view text);

enum class Script {
  separator,
  // An accent, which is dropped so that both ways to write "é" match "e".
  mark,
  lower,
  upper,
  // Of a script that puts no spaces between words, or joins endings to them: CJK, Thai and the like.
  unspaced,
};

struct Folded {
  Script script;
  // In lower case, and without its accent.
  char32_t character;
};

Folded fold(char32_t character);

}  // namespace axle::index
