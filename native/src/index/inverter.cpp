#include "index/inverter.h"

#include <numeric>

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

// Hashes spread evenly, so one pass by their top bits leaves only a few to sort in each bucket.
void sort_hashes(std::vector<uint64_t>& hashes) {
  const int bits = std::max(1, static_cast<int>(std::bit_width(hashes.size())) - 1);
  std::vector<uint32_t> places((size_t{1} << bits) + 1);
  for (const uint64_t hash : hashes) ++places[(hash >> (64 - bits)) + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());

  std::vector<uint64_t> sorted(hashes.size());
  for (const uint64_t hash : hashes) sorted[places[hash >> (64 - bits)]++] = hash;
  for (size_t bucket = 0, start = 0; bucket + 1 < places.size(); start = places[bucket++]) {
    if (places[bucket] - start > 1) std::sort(sorted.data() + start, sorted.data() + places[bucket]);
  }
  hashes.swap(sorted);
}

}  // namespace

uint32_t Inverter::term_with_hash(uint64_t hash) {
  hash &= ~kOffsetMask;
  const auto [term, is_new] = terms_.find_or_add(hash);
  if (is_new) {
    term = static_cast<uint32_t>(term_hashes_.size());
    term_hashes_.push_back(hash);
    latest_entries_.push_back(0);
  }
  return term;
}

uint32_t Inverter::term_of_part(std::string_view part) {
  const auto [term, is_new] = parts_.find_or_add(hash_bytes(part));
  if (is_new) term = term_with_hash(term_of(part, scratch_));
  return term;
}

inline Inverter::Word Inverter::terms_of(std::string_view word, uint64_t hash) {
  const auto [known, is_new] = words_.find_or_add(hash);
  if (!is_new) return known;

  known.first = static_cast<uint32_t>(word_terms_.size());
  splitter_.split(word);
  if (!splitter_.whole().empty()) word_terms_.push_back(term_with_hash(term_of(splitter_.whole(), scratch_)));
  for (const std::string_view part : splitter_.parts()) word_terms_.push_back(term_of_part(part));
  known.count = static_cast<uint32_t>(word_terms_.size()) - known.first;
  return known;
}

inline Inverter::Entry& Inverter::entry_of(uint32_t term) {
  uint32_t& latest = latest_entries_[term];
  if (latest < chunk_start_) {
    latest = static_cast<uint32_t>(entries_.size());
    entries_.push_back({term, 0, Standing::used});
  }
  return entries_[latest];
}

void Inverter::add_words(const Layout& layout, size_t first, size_t end) {
  // Hashing all first lets their cache misses overlap.
  hashes_.resize(end - first);
  for (size_t word = first; word < end; ++word) {
    hashes_[word - first] = hash_padded(layout.word(word));
    words_.prefetch(hashes_[word - first]);
  }
  for (size_t word = first; word < end; ++word) {
    const Word terms = terms_of(layout.word(word), hashes_[word - first]);
    for (uint32_t at = 0; at < terms.count; ++at) ++entry_of(word_terms_[terms.first + at]).count;
  }
}

void Inverter::add_definition(std::string_view name, Standing standing) {
  const Word terms = terms_of(name, hash_padded(name));
  for (uint32_t at = 0; at < terms.count; ++at) {
    Entry& entry = entry_of(word_terms_[terms.first + at]);
    entry.standing = std::max(entry.standing, at == 0 ? standing : Standing::part_of_name);
  }
}

void Inverter::add_path(std::string_view path) {
  const auto add = [this](std::string_view name, uint64_t (*in_path)(uint64_t)) {
    splitter_.split(name);
    for (const std::string_view part : splitter_.parts())
      entry_of(term_with_hash(in_path(term_of(part, scratch_))));
    entry_of(term_with_hash(in_path(term_of(splitter_.joined(), scratch_))));
  };

  add(title_of(path), title_term);
  for (size_t slash; (slash = path.find('/')) != path.npos; path.remove_prefix(slash + 1)) {
    add(path.substr(0, slash), folder_term);
  }
}

void Inverter::close_chunk() {
  chunk_start_ = static_cast<uint32_t>(entries_.size());
  chunk_ends_.push_back(chunk_start_);
}

void Inverter::encode(std::span<const ChunkSummary> chunks, std::vector<uint64_t>& terms,
                      std::string& postings) const {
  std::vector<uint32_t> places(term_hashes_.size() + 1);
  for (size_t at = 1; at < entries_.size(); ++at) ++places[entries_[at].term + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());

  std::vector<uint32_t> by_term(entries_.size());
  for (uint32_t chunk = 0, at = 1; chunk < chunk_ends_.size(); ++chunk) {
    for (; at < chunk_ends_[chunk]; ++at) {
      const auto [term, count, standing] = entries_[at];
      const uint32_t flags =
          static_cast<uint32_t>(standing) << 3 | kCountCodes[std::min<size_t>(count, kCounts.back())];
      by_term[places[term]++] = chunk << kPostingFlagBits | flags;
    }
  }

  terms = term_hashes_;
  postings.resize((entries_.size() + 2 * terms.size()) * kLongestVarint);
  char* out = postings.data();
  for (uint32_t term = 0, start = 0; term < terms.size(); start = places[term++]) {
    const std::span<const uint32_t> list(by_term.data() + start, places[term] - start);
    uint32_t files = 1;
    for (size_t at = 1; at < list.size(); ++at) {
      files += chunks[list[at] >> kPostingFlagBits].file != chunks[list[at - 1] >> kPostingFlagBits].file;
    }

    terms[term] |= static_cast<uint64_t>(out - postings.data());
    out = put_varint(put_varint(out, static_cast<uint32_t>(list.size())), files);
    uint32_t before = 0;
    for (const uint32_t posting : list) {
      out = put_varint(out, posting - before);
      before = posting >> kPostingFlagBits << kPostingFlagBits;
    }
  }
  postings.resize(static_cast<size_t>(out - postings.data()));
  sort_hashes(terms);
}

}  // namespace axle::index
