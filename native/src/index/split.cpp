#include "index/split.h"

#include "index/ascii.h"
#include "index/hash.h"
#include "index/unicode.h"

namespace axle::index {
namespace {

// Anything longer is encoded data.
constexpr size_t kLongestIdentifier = 96;
// Ports and status codes are searched for. Longer numbers, and tables of hexadecimal, only fill the index.
constexpr size_t kLongestNumber = 5;

bool is_noise(std::string_view word) {
  if (word.size() > kLongestIdentifier) return true;
  return is_digit(word[0]) && (word.size() > kLongestNumber || word.starts_with("0x"));
}

// Whether the capital at `at` starts a part: the H of "parseHeader" or "HTTPHeader", not the L of "URLs".
bool starts_part(std::string_view word, size_t at) {
  const auto lower_at = [word](size_t place) { return place < word.size() && is_lower(word[place]); };
  if (is_lower(word[at - 1])) return true;
  return lower_at(at + 1) && (word[at + 1] != 's' || lower_at(at + 2));
}

}  // namespace

void Splitter::split(std::string_view word) {
  size_ = 0;
  parts_.clear();
  part_start_ = 0;
  is_identifier_ = true;
  // The parts point into `folded_`, so it must not move. Folding never makes a character longer.
  if (folded_.size() < word.size() + kPadding) folded_.resize(word.size() + kPadding);

  char all_bits = 0;
  for (const char c : word) all_bits |= c;
  if (is_high(all_bits)) {
    split_unicode(word);
  } else if (!word.empty() && !is_noise(word)) {
    split_ascii(word);
  }
  end_part(size_);
}

void Splitter::end_part(size_t end) {
  if (end > part_start_) parts_.emplace_back(folded_.data() + part_start_, end - part_start_);
  part_start_ = end;
}

void Splitter::split_ascii(std::string_view word) {
  char* const folded = folded_.data();
  size_t size = 0;
  for (size_t at = 0; at < word.size(); ++at) {
    const char c = word[at];
    if (c == '_' || !is_word_byte(c)) {
      end_part(size);
      continue;
    }
    if (at > 0 && is_upper(c) && starts_part(word, at)) end_part(size);
    folded[size++] = to_lower(c);
  }
  size_ = size;
}

void Splitter::split_unicode(std::string_view word) {
  Script before = Script::separator;
  size_t before_start = 0;
  size_t capitals = 0;

  while (!word.empty()) {
    const char32_t raw = take_character(word);
    const auto [script, character] = fold(raw);
    if (script == Script::mark) continue;

    const size_t start = size_;
    if (script == Script::lower) {
      if (capitals > 1 && !(character >= '0' && character <= '9')) end_part(before_start);
    } else if (script != Script::upper || before != Script::upper) {
      end_part(start);
    }

    if (script != Script::separator) size_ += put_character(folded_.data() + size_, character);
    if (script == Script::separator && raw != '_') is_identifier_ = false;
    if (script == Script::unspaced) {
      if (before == script) parts_.emplace_back(folded_.data() + before_start, size_ - before_start);
      end_part(size_);
    }

    capitals = script == Script::upper ? capitals + 1 : 0;
    before = script;
    before_start = start;
  }
  if (size_ > kLongestIdentifier) is_identifier_ = false;
}

}  // namespace axle::index
