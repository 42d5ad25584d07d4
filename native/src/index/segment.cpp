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
    words_ += file.words;
  }
}

Postings Segment::find(uint64_t term) const {
  const uint64_t key = term & ~kOffsetMask;
  const auto found = std::lower_bound(terms_.begin(), terms_.end(), key);
  if (found == terms_.end()) return {};
  const uint64_t entry = *found;
  if ((entry & ~kOffsetMask) != key || (entry & kOffsetMask) >= postings_.size()) return {};
  return {postings_.substr(entry & kOffsetMask), chunks_.size()};
}

}  // namespace axle::index
