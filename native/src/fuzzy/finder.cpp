#include "fuzzy/finder.h"

#include <algorithm>
#include <optional>
#include <tuple>

#include "index/ascii.h"
#include "index/unicode.h"

namespace axle::fuzzy {
namespace {

using index::Script;

constexpr size_t kNowhere = std::string_view::npos;
constexpr uint32_t kHiddenPenalty = 100;
constexpr uint32_t kJumpToWord = 1, kJumpIntoWord = 4;

enum Tier : uint32_t {
  whole_name,
  name_start,
  in_name,
  in_path,
  words_of_name,
  spread_in_name,
  spread_in_path,
};

// Lower is better.
struct Cost {
  uint32_t tier, jumps;
  auto operator<=>(const Cost&) const = default;
};

struct Text {
  std::string_view bytes;
  const uint8_t* starts_word;

  Text from(size_t at) const { return {bytes.substr(at), starts_word + at}; }
};

uint64_t mask_of(std::string_view text) {
  uint64_t mask = 0;
  for (const char byte : text) {
    mask |= uint64_t{1} << (index::is_lower(byte) ? byte - 'a' : 26 + static_cast<uint8_t>(byte) % 38);
  }
  return mask;
}

class Matcher {
 public:
  explicit Matcher(std::string_view query) : query_(query) {
    for (std::string_view rest = query; !rest.empty();) {
      const char* start = rest.data();
      index::take_character(rest);
      characters_.emplace_back(start, static_cast<size_t>(rest.data() - start));
    }
    latest_.resize(characters_.size());
  }

  std::optional<Cost> cost(Text path, size_t name_start_at) {
    if (query_.empty()) return Cost{depth_of(path.bytes), 0};
    if (!place_latest(path.bytes)) return std::nullopt;

    const Text name = path.from(name_start_at);
    const bool fits_name = latest_.front() >= name_start_at;
    if (fits_name) {
      if (name.bytes.starts_with(query_)) {
        const bool is_whole = name.bytes.size() == query_.size() || name.bytes[query_.size()] == '.';
        return Cost{is_whole ? whole_name : name_start, 0};
      }
      if (const auto jumps = unbroken(name)) return Cost{in_name, *jumps};
    }
    if (const auto jumps = unbroken(path)) return Cost{in_path, *jumps};

    const auto [to_words, into_words] = jumps(path, fits_name ? name_start_at : 0);
    const Tier tier = !fits_name ? spread_in_path : into_words == 0 ? words_of_name : spread_in_name;
    return Cost{tier, to_words * kJumpToWord + into_words * kJumpIntoWord};
  }

 private:
  static uint32_t depth_of(std::string_view path) {
    const bool is_hidden = path.starts_with('.') || path.find("/.") != kNowhere;
    return static_cast<uint32_t>(std::ranges::count(path, '/')) + (is_hidden ? kHiddenPenalty : 0);
  }

  // Notes the last place that each character can take and still leave room for those after it.
  bool place_latest(std::string_view text) {
    for (size_t at = characters_.size(); at-- > 0;) {
      const std::string_view character = characters_[at];
      latest_[at] = character.size() == 1 ? text.rfind(character.front()) : text.rfind(character);
      if (latest_[at] == kNowhere) return false;
      text = text.substr(0, latest_[at]);
    }
    return true;
  }

  std::optional<uint32_t> unbroken(Text text) const {
    std::optional<uint32_t> cost;
    for (size_t at = text.bytes.find(query_); at != kNowhere; at = text.bytes.find(query_, at + 1)) {
      if (text.starts_word[at]) return kJumpToWord;
      cost = kJumpIntoWord;
    }
    return cost;
  }

  // Each character follows the last one if it can, and else starts a word if it can.
  std::pair<uint32_t, uint32_t> jumps(Text text, size_t next) const {
    uint32_t to_words = 0, into_words = 0;
    for (size_t at = 0; at < characters_.size(); ++at) {
      const std::string_view character = characters_[at];
      const size_t first = text.bytes.find(character, next);
      size_t place = first;
      if (at == 0 || first != next) {
        while (place <= latest_[at] && !text.starts_word[place]) place = text.bytes.find(character, place + 1);
        const bool is_at_word = place <= latest_[at];
        ++(is_at_word ? to_words : into_words);
        if (!is_at_word) place = first;
      }
      next = place + character.size();
    }
    return {to_words, into_words};
  }

  std::string_view query_;
  std::vector<std::string_view> characters_;
  std::vector<size_t> latest_;
};

index::Folded fold_byte(char byte) {
  const bool is_word = index::is_lower(byte) || index::is_digit(byte);
  const Script script = index::is_upper(byte) ? Script::upper : is_word ? Script::lower : Script::separator;
  return {script, static_cast<char32_t>(index::to_lower(byte))};
}

}  // namespace

void FoldedText::append(std::string_view text) {
  // Folding never makes a character longer.
  size_t end = bytes.size();
  bytes.resize(end + text.size());
  starts_word.resize(bytes.size());

  for (Script before = Script::separator; !text.empty();) {
    index::Folded folded = fold_byte(text.front());
    if (index::is_high(text.front())) {
      const char32_t character = index::take_character(text);
      if (character == index::kNotUtf8) continue;
      folded = index::fold(character);
      if (folded.script == Script::mark) continue;
    } else {
      text.remove_prefix(1);
    }
    starts_word[end] = before == Script::separator || folded.script == Script::separator ||
                       (folded.script != before && folded.script != Script::lower);
    before = folded.script;
    if (folded.character < 0x80) {
      bytes[end++] = static_cast<char>(folded.character);
    } else {
      end += index::put_character(&bytes[end], folded.character);
    }
  }
  bytes.resize(end);
  starts_word.resize(end);
}

Finder::Finder(std::string_view names) {
  text_.bytes.reserve(names.size());
  text_.starts_word.reserve(names.size());
  for (size_t end; (end = names.find('\0')) != kNowhere; names.remove_prefix(end + 1)) {
    const size_t start = text_.bytes.size();
    text_.append(names.substr(0, end));
    const auto folded = std::string_view(text_.bytes).substr(start);
    // A folder may end in a slash.
    const size_t name = folded.substr(0, folded.size() - 1).rfind('/') + 1;
    entries_.push_back(
        {static_cast<uint32_t>(start), static_cast<uint32_t>(folded.size()), static_cast<uint32_t>(name)});
    masks_.push_back(mask_of(folded));
  }
}

std::vector<uint32_t> Finder::find(std::string_view query, size_t limit, const CancelFlag& cancel) const {
  FoldedText wanted;
  wanted.append(query);
  const uint64_t mask = mask_of(wanted.bytes);
  Matcher matcher(wanted.bytes);

  // A heap with the worst on top. Ties go by the text, so the order of the list does not matter.
  std::vector<std::tuple<Cost, uint32_t, std::string_view, uint32_t>> best;
  for (uint32_t at = 0; at < entries_.size() && limit > 0; ++at) {
    if ((masks_[at] & mask) != mask) continue;
    throw_if_cancelled(cancel);
    const auto [start, size, name] = entries_[at];
    const Text text{std::string_view(text_.bytes).substr(start, size), text_.starts_word.data() + start};
    const auto cost = matcher.cost(text, name);
    if (!cost) continue;

    const std::tuple found{*cost, size, text.bytes, at};
    if (best.size() == limit) {
      if (best.front() < found) continue;
      std::pop_heap(best.begin(), best.end());
      best.pop_back();
    }
    best.push_back(found);
    std::push_heap(best.begin(), best.end());
  }

  std::sort_heap(best.begin(), best.end());
  std::vector<uint32_t> places;
  for (const auto& found : best) places.push_back(std::get<3>(found));
  return places;
}

}  // namespace axle::fuzzy
