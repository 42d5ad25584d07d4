#include "index/inverter.h"

#include <numeric>
#include <utility>

#include "index/stem.h"

namespace axle::index {
namespace {

constexpr auto kCountCodes = [] {
  std::array<uint8_t, kCounts.back() + 1> codes{};
  for (size_t count = 1, code = 0; count < codes.size(); ++count) {
    if (code + 1 < kCounts.size() && count * 2 > size_t{kCounts[code]} + kCounts[code + 1]) ++code;
    codes[count] = static_cast<uint8_t>(code);
  }
  return codes;
}();

constexpr size_t kLongestVarint = 5;

char* put_varint(char* at, uint32_t value) {
  for (; value >= 0x80; value >>= 7) *at++ = static_cast<char>(value | 0x80);
  *at++ = static_cast<char>(value);
  return at;
}

// A tally is a count, below a standing.
constexpr int kStandingShift = 14;
constexpr uint16_t kCountMask = (1 << kStandingShift) - 1;
constexpr uint32_t kFlagMask = (1 << kPostingFlagBits) - 1;

// The terms of a word are copied this many at a time, whatever their number, which spares a branch.
constexpr size_t kCopyWidth = 8;

template <typename Item>
Item* room_in(LargeVector<Item>& items, size_t end, size_t more) {
  if (items.size() < end + more) items.resize(end + more + end / 2);
  return items.data() + end;
}

// Hashes spread evenly, so one pass by their top bits leaves each of them close to its place.
void sort_hashes(const LargeVector<uint64_t>& hashes, LargeVector<uint64_t>& sorted,
                 LargeVector<uint32_t>& places) {
  const int bits = std::max(1, static_cast<int>(std::bit_width(hashes.size())) - 1);
  places.assign((size_t{1} << bits) + 1, 0);
  for (const uint64_t hash : hashes) ++places[(hash >> (64 - bits)) + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());

  sorted.resize(hashes.size());
  for (const uint64_t hash : hashes) sorted[places[hash >> (64 - bits)]++] = hash;
  for (size_t at = 1; at < sorted.size(); ++at) {
    for (size_t to = at; to > 0 && sorted[to] < sorted[to - 1]; --to) std::swap(sorted[to], sorted[to - 1]);
  }
}

// For two spellings of a term in one chunk.
uint32_t merged(uint32_t one, uint32_t other) {
  const size_t count = std::min<size_t>(kCounts[one & 7] + kCounts[other & 7], kCounts.back());
  return (std::max(one, other) & ~7u) | kCountCodes[count];
}

}  // namespace

uint32_t Inverter::new_term(uint64_t hash) {
  const auto number = static_cast<uint32_t>(terms_.size());
  terms_.push_back((hash & ~kOffsetMask) | number);
  tallies_.push_back(0);
  return number;
}

uint32_t Inverter::term_of_part(std::string_view part, uint64_t (*in_path)(uint64_t)) {
  const auto placed = [in_path](uint64_t hash) { return in_path ? in_path(hash) : hash; };
  const auto [term, is_new] = parts_.find_or_add(placed(hash_padded(part)));
  if (is_new) term = new_term(placed(term_of(part, scratch_)));
  return term;
}

Inverter::Word Inverter::learn_word(std::string_view word) {
  splitter_.split(word);
  for (const std::string_view part : splitter_.parts()) parts_.expect(hash_padded(part));
  uint32_t* const first = room_in(word_terms_, word_terms_end_, splitter_.parts().size() + 1 + kCopyWidth);
  uint32_t* out = first;
  if (!splitter_.whole().empty()) *out++ = new_term(term_of(splitter_.whole(), scratch_));
  for (const std::string_view part : splitter_.parts()) *out++ = term_of_part(part);

  const Word learnt{static_cast<uint32_t>(word_terms_end_), static_cast<uint32_t>(out - first)};
  word_terms_end_ += learnt.count;
  return learnt;
}

inline Inverter::Word Inverter::terms_of(std::string_view word, uint64_t hash) {
  const auto [known, is_new] = words_.find_or_add(hash);
  if (is_new) known = learn_word(word);
  return known;
}

inline void Inverter::use_terms(Word word) {
  uint32_t* const out = room_in(uses_, uses_end_, word.count + kCopyWidth);
  size_t at = 0;
  do {
    std::memcpy(out + at, word_terms_.data() + word.first + at, kCopyWidth * sizeof *out);
  } while ((at += kCopyWidth) < word.count);
  uses_end_ += word.count;
}

void Inverter::add_words(const Layout& layout, size_t first, size_t end) {
  // Each pass fetches what the next needs, so that the cache misses overlap.
  uint64_t* const hashes = room_in(hashes_, 0, end - first);
  for (size_t word = first; word < end; ++word) {
    hashes[word - first] = hash_padded(layout.word(word));
    words_.expect(hashes[word - first]);
  }

  Word* const words = room_in(chunk_words_, 0, end - first);
  for (size_t word = first; word < end; ++word) {
    words[word - first] = terms_of(layout.word(word), hashes[word - first]);
    prefetch(word_terms_.data() + words[word - first].first);
  }
  for (const Word word : std::span(words, end - first)) use_terms(word);
}

void Inverter::add_definition(std::string_view name, Standing standing) {
  const Word word = terms_of(name, hash_padded(name));
  for (uint32_t at = 0; at < word.count; ++at) {
    uint16_t& tally = tallies_[word_terms_[word.first + at]];
    const auto rank = static_cast<int>(at == 0 ? standing : Standing::part_of_name);
    tally = std::max(tally, static_cast<uint16_t>(rank << kStandingShift));
  }
}

void Inverter::add_path(std::string_view path) {
  const auto add = [this](std::string_view name, uint64_t (*in_path)(uint64_t)) {
    splitter_.split(name);
    uint32_t* out = room_in(uses_, uses_end_, splitter_.parts().size() + 1);
    for (const std::string_view part : splitter_.parts()) *out++ = term_of_part(part, in_path);
    *out = term_of_part(splitter_.joined(), in_path);
    uses_end_ += splitter_.parts().size() + 1;
  };

  add(title_of(path), title_term);
  for (size_t slash; (slash = path.find('/')) != path.npos; path.remove_prefix(slash + 1)) {
    add(path.substr(0, slash), folder_term);
  }
}

void Inverter::close_chunk() {
  // Whether a term is new to the chunk cannot be predicted, so this does not branch on it.
  size_t distinct = 0;
  for (size_t at = 0; at < uses_end_; ++at) {
    const uint32_t term = uses_[at];
    const int count = tallies_[term] & kCountMask;
    tallies_[term] += count < kCounts.back();
    uses_[distinct] = term;
    distinct += count == 0;
  }

  const size_t start = chunk_ends_.empty() ? 0 : chunk_ends_.back();
  uint32_t* const out = room_in(entries_, start, distinct);
  for (size_t at = 0; at < distinct; ++at) {
    const uint32_t tally = std::exchange(tallies_[uses_[at]], uint16_t{0});
    out[at] = uses_[at] << kPostingFlagBits | tally >> kStandingShift << 3 | kCountCodes[tally & kCountMask];
  }
  chunk_ends_.push_back(static_cast<uint32_t>(start + distinct));
  uses_end_ = 0;
}

// Leaves the distinct hashes in `sorted_`, their postings in `by_term_`, and where each list ends in
// `places_`.
void Inverter::group_by_term() {
  sort_hashes(terms_, sorted_, places_);
  ranks_.resize(terms_.size());
  size_t distinct = 0;
  for (const uint64_t term : sorted_) {
    if (distinct == 0 || sorted_[distinct - 1] != (term & ~kOffsetMask))
      sorted_[distinct++] = term & ~kOffsetMask;
    ranks_[term & kOffsetMask] = static_cast<uint32_t>(distinct - 1);
  }
  sorted_.resize(distinct);

  const std::span entries(entries_.data(), chunk_ends_.empty() ? 0 : chunk_ends_.back());
  places_.assign(distinct + 1, 0);
  for (uint32_t& entry : entries) {
    const uint32_t rank = ranks_[entry >> kPostingFlagBits];
    entry = rank << kPostingFlagBits | (entry & kFlagMask);
    ++places_[rank + 1];
  }
  std::partial_sum(places_.begin(), places_.end(), places_.begin());

  by_term_.resize(entries.size());
  for (uint32_t chunk = 0, at = 0; chunk < chunk_ends_.size(); ++chunk) {
    for (; at < chunk_ends_[chunk]; ++at) {
      by_term_[places_[entries[at] >> kPostingFlagBits]++] =
          chunk << kPostingFlagBits | (entries[at] & kFlagMask);
    }
  }
}

std::pair<std::span<const uint64_t>, std::string_view> Inverter::encode(
    std::span<const ChunkSummary> chunks) {
  group_by_term();
  size_t size = 0;
  for (uint32_t term = 0, start = 0; term < sorted_.size(); start = places_[term++]) {
    uint32_t* const list = by_term_.data() + start;
    uint32_t count = 1, files = 1;
    for (size_t at = 1; at < places_[term] - start; ++at) {
      const uint32_t chunk = list[at] >> kPostingFlagBits, before = list[count - 1] >> kPostingFlagBits;
      files += chunks[chunk].file != chunks[before].file;
      if (chunk == before) {
        list[count - 1] = merged(list[count - 1], list[at]);
      } else {
        list[count++] = list[at];
      }
    }

    sorted_[term] |= size;
    char* out = put_varint(put_varint(room_in(postings_, size, (count + 2) * kLongestVarint), count), files);
    for (uint32_t at = 0, before = 0; at < count; before = list[at++] & ~kFlagMask) {
      out = put_varint(out, list[at] - before);
    }
    size = static_cast<size_t>(out - postings_.data());
  }
  return {sorted_, {postings_.data(), size}};
}

void Inverter::clear() {
  words_.clear();
  parts_.clear();
  terms_.clear();
  tallies_.clear();
  chunk_ends_.clear();
  word_terms_end_ = uses_end_ = 0;
}

}  // namespace axle::index
