#include "index/segment.h"

#include <algorithm>

namespace axle::index {
namespace {

template <typename Record>
std::span<const Record> take_section(std::string_view& bytes, size_t count) {
  const std::span section(reinterpret_cast<const Record*>(bytes.data()), count);
  bytes.remove_prefix(section.size_bytes());
  return section;
}

bool fits(uint64_t first, uint64_t count, size_t size) { return first + count <= size; }

// The part of `terms` that would hold `key`. Hashes spread evenly, so their values say where to look, with
// far fewer cache misses than halving the whole would take.
std::span<const uint64_t> around(std::span<const uint64_t> terms, uint64_t key) {
  if (terms.empty()) return terms;
  const auto place_of = [&](uint64_t term) {
    return static_cast<int64_t>((term >> 32) * terms.size() >> 32);
  };
  const auto size = static_cast<int64_t>(terms.size());
  const int64_t first_guess = place_of(key);
  const int64_t guess = std::clamp<int64_t>(2 * first_guess - place_of(terms[first_guess]), 0, size - 1);

  for (int64_t reach = 16;; reach *= 4) {
    const int64_t first = std::max<int64_t>(guess - reach, 0), end = std::min(guess + reach, size);
    if ((first == 0 || terms[first] < key) && (end == size || terms[end - 1] >= key)) {
      return terms.subspan(static_cast<size_t>(first), static_cast<size_t>(end - first));
    }
  }
}

}  // namespace

Segment::Segment(std::string_view bytes) {
  if (bytes.size() < sizeof(Header)) throw DamagedSegment();
  const size_t size = bytes.size();
  const Header header = take_section<Header>(bytes, 1).front();
  if (header.magic != kMagic || header.version != kFormatVersion || size_in_bytes(header) != size) {
    throw DamagedSegment();
  }

  const auto files = take_section<FileRecord>(bytes, header.files);
  files_.assign(files.begin(), files.end());
  chunks_ = take_section<ChunkRecord>(bytes, header.chunks);
  terms_ = take_section<uint64_t>(bytes, header.terms);
  definitions_ = take_section<DefinitionRecord>(bytes, header.definitions);
  summaries_ = take_section<ChunkSummary>(bytes, header.chunks);
  names_ = bytes.substr(0, header.name_bytes);
  postings_ = bytes.substr(header.name_bytes);

  for (const FileRecord& file : files_) {
    const bool is_sound = fits(file.first_chunk, file.chunks, chunks_.size()) &&
                          fits(file.first_definition, file.definitions, definitions_.size()) &&
                          file.role < static_cast<uint32_t>(Role::count);
    if (!is_sound) throw DamagedSegment();
    file_words_.push_back(file.words);
    words_ += file.words;
  }
}

Postings Segment::find(uint64_t term) const {
  const uint64_t key = term & ~kOffsetMask;
  const auto near = around(terms_, key);
  const auto found = std::lower_bound(near.begin(), near.end(), key);
  if (found == near.end()) return {};
  const uint64_t entry = *found;
  if ((entry & ~kOffsetMask) != key || (entry & kOffsetMask) >= postings_.size()) return {};
  return {postings_.substr(entry & kOffsetMask), chunks_.size()};
}

}  // namespace axle::index
