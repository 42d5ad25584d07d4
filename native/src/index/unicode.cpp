#include "index/unicode.h"

#include <cstdint>

#include "index/ascii.h"

namespace axle::index {
namespace {

// The letter under the accent of each character from U+00C0, and from U+1E00. A dot where there is none.
constexpr std::string_view kLatinBases =
    "AAAAAA.CEEEEIIII.NOOOOO.OUUUUY..aaaaaa.ceeeeiiii.nooooo.ouuuuy.yAaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGg"
    "GgGgHh..IiIiIiIiIi..JjKk.LlLlLl..LlNnNnNn...OoOoOo..RrRrRrSsSsSsSsTtTt..UuUuUuUuUuUuWwYyYZzZzZz."
    "................................Oo.............Uu............................AaIiOoUuUuUuUuUu.Aa"
    "Aa....GgKkOoOo..j...Gg..NnAa....AaAaEeEeIiIiOoOoRrRrUuUuSsTt..Hh";
constexpr std::string_view kMoreLatinBases =
    "AaBbBbBbCcDdDdDdDdDdEeEeEeEeEeFfGgHhHhHhHhHhIiIiKkKkKkLlLlLlLlMmMmMmNnNnNnNnOoOoOoOoPpPpRrRrRrRr"
    "SsSsSsSsSsTtTtTtTtUuUuUuUuUuVvVvWwWwWwWwWwXxXxYyZzZzZzhtwy......AaAaAaAaAaAaAaAaAaAaAaAaEeEeEeEe"
    "EeEeEeEeIiIiOoOoOoOoOoOoOoOoOoOoOoOoUuUuUuUuUuUuUuYyYyYyYy......";

struct Range {
  char32_t first, last;
  Script script;
};

// The first range that holds a character decides. Any other character is a letter without case.
constexpr Range kRanges[] = {
    {0x0080, 0x00BF, Script::separator},  {0x00D7, 0x00D7, Script::separator},
    {0x00F7, 0x00F7, Script::separator},  {0x0300, 0x036F, Script::mark},
    {0x0591, 0x05C7, Script::mark},       {0x060C, 0x061F, Script::separator},
    {0x064B, 0x065F, Script::mark},       {0x0964, 0x0965, Script::separator},
    {0x0E00, 0x0EFF, Script::unspaced},   {0x1000, 0x109F, Script::unspaced},
    {0x1780, 0x17FF, Script::unspaced},   {0x2000, 0x2BFF, Script::separator},
    {0x3005, 0x3007, Script::unspaced},   {0x2E00, 0x303F, Script::separator},
    {0x30FB, 0x30FB, Script::separator},  {0x3040, 0x9FFF, Script::unspaced},
    {0xAC00, 0xD7FF, Script::unspaced},   {0xF900, 0xFAFF, Script::unspaced},
    {0xFF66, 0xFF9F, Script::unspaced},   {0xFE00, 0xFE6F, Script::separator},
    {0xFEFF, 0xFFFF, Script::separator},  {0x1F000, 0x1FFFF, Script::separator},
    {0x20000, 0x3FFFF, Script::unspaced}, {0xE0000, kNotUtf8, Script::separator},
};

Folded fold_ascii(char c) {
  if (is_upper(c)) return {Script::upper, static_cast<char32_t>(to_lower(c))};
  return {is_lower(c) || is_digit(c) ? Script::lower : Script::separator, static_cast<char32_t>(c)};
}

char32_t lower_case(char32_t c) {
  const auto within = [c](char32_t first, char32_t last) { return c >= first && c <= last; };
  if (within(0xC0, 0xDE) || within(0x391, 0x3AB) || within(0x410, 0x42F)) return c + 0x20;
  if (within(0x400, 0x40F)) return c + 0x50;
  if (within(0x531, 0x556)) return c + 0x30;
  if (within(0x152, 0x153) || within(0x48A, 0x4BF) || within(0x4D0, 0x52F)) return c | 1;
  return c;
}

// Greek drops its accents in capitals, and Russian is mostly written without the dots of its "yo".
char32_t without_accent(char32_t c) {
  constexpr std::u32string_view accented = U"άέήίόύώΆΈΉΊΌΎΏςё";
  constexpr std::u32string_view plain = U"αεηιουωαεηιουωσе";
  const size_t at = accented.find(c);
  return at == accented.npos ? c : plain[at];
}

}  // namespace

char32_t take_character(std::string_view& text) {
  const auto lead = static_cast<uint8_t>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;

  const size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < more) return kNotUtf8;
  char32_t character = lead & (0x3F >> more);
  for (size_t at = 0; at < more; ++at) {
    if ((text[at] & 0xC0) != 0x80) return kNotUtf8;
    character = character << 6 | (text[at] & 0x3F);
  }

  constexpr char32_t smallest[] = {0, 0x80, 0x800, 0x10000};
  const bool is_surrogate = character >= 0xD800 && character <= 0xDFFF;
  if (character < smallest[more] || character >= kNotUtf8 || is_surrogate) return kNotUtf8;
  text.remove_prefix(more);
  return character;
}

size_t put_character(char* out, char32_t character) {
  constexpr char32_t leads[] = {0, 0xC0, 0xE0, 0xF0};
  const size_t more = size_t{character >= 0x80} + (character >= 0x800) + (character >= 0x10000);
  for (size_t at = more; at > 0; --at, character >>= 6)
    out[at] = static_cast<char>(0x80 | (character & 0x3F));
  out[0] = static_cast<char>(leads[more] | character);
  return more + 1;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (take_character(text) == kNotUtf8) return false;
  }
  return true;
}

Folded fold(char32_t c) {
  if (c < 0x80) return fold_ascii(static_cast<char>(c));
  if (c >= 0xFF01 && c <= 0xFF5E) return fold_ascii(static_cast<char>(c - 0xFEE0));  // Full-width ASCII.

  char base = '.';
  if (c >= 0xC0 && c - 0xC0 < kLatinBases.size()) base = kLatinBases[c - 0xC0];
  if (c >= 0x1E00 && c - 0x1E00 < kMoreLatinBases.size()) base = kMoreLatinBases[c - 0x1E00];
  if (base != '.') return fold_ascii(base);

  for (const Range& range : kRanges) {
    if (c >= range.first && c <= range.last) return {range.script, c};
  }
  const char32_t lower = lower_case(c);
  return {lower == c ? Script::lower : Script::upper, without_accent(lower)};
}

}  // namespace axle::index
