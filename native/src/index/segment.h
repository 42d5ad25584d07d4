#pragma once

#include <algorithm>
#include <span>
#include <stdexcept>
#include <vector>

#include "index/format.h"

namespace axle::index {

struct DamagedSegment : std::runtime_error {
  DamagedSegment() : std::runtime_error("A file of the search index is damaged") {}
};

// The chunks that hold one term, in order.
class Postings {
 public:
  Postings() = default;
  Postings(std::string_view bytes, size_t chunks_in_segment)
      : at_(bytes.data()), end_(bytes.data() + bytes.size()), limit_(chunks_in_segment) {
    chunks = take_varint();
    files = take_varint();
  }

  // Stops early at bytes that make no sense.
  template <typename Visit>
  void for_each(Visit visit) const {
    Postings rest = *this;
    size_t chunk = 0;
    for (uint32_t left = chunks; left > 0 && rest.at_ < end_; --left) {
      const uint32_t value = rest.take_varint();
      chunk += value >> kPostingFlagBits;
      if (chunk >= limit_) return;
      visit(Posting{static_cast<uint32_t>(chunk), kCounts[value & 7], static_cast<Standing>(value >> 3 & 3)});
    }
  }

  uint32_t chunks = 0;
  uint32_t files = 0;

 private:
  uint32_t take_varint() {
    uint32_t value = 0;
    for (int shift = 0; shift < 32 && at_ < end_; shift += 7) {
      const auto byte = static_cast<uint8_t>(*at_++);
      value |= uint32_t{byte & 0x7Fu} << shift;
      if (byte < 0x80) break;
    }
    return value;
  }

  const char* at_ = nullptr;
  const char* end_ = nullptr;
  size_t limit_ = 0;
};

// Reads a segment where it lies. Whatever the bytes hold, nothing outside them is touched. Finding
// damage is the job of the checksum, which is not checked here.
class Segment {
 public:
  // `bytes` is aligned to 8, and outlives this. Throws `DamagedSegment`.
  explicit Segment(std::string_view bytes);

  // Their ranges are checked, and are a copy, so they stay sound even if the bytes change.
  const std::vector<FileRecord>& files() const { return files_; }
  std::span<const ChunkRecord> chunks() const { return chunks_; }
  std::span<const ChunkSummary> summaries() const { return summaries_; }
  // Of each file, apart from its record, since scoring reads it for most files.
  std::span<const uint32_t> file_words() const { return file_words_; }
  uint64_t words() const { return words_; }

  std::string_view path(const FileRecord& file) const { return name_at(file.path_offset, file.path_size); }
  std::string_view name(const DefinitionRecord& record) const {
    return name_at(record.name_offset, record.name_size);
  }
  std::span<const DefinitionRecord> definitions(const FileRecord& file) const {
    return definitions_.subspan(file.first_definition, file.definitions);
  }

  Postings find(uint64_t term) const;

 private:
  std::string_view name_at(size_t offset, size_t size) const {
    return names_.substr(std::min(offset, names_.size()), size);
  }

  std::vector<FileRecord> files_;
  std::vector<uint32_t> file_words_;
  std::span<const ChunkRecord> chunks_;
  std::span<const uint64_t> terms_;
  std::span<const DefinitionRecord> definitions_;
  std::span<const ChunkSummary> summaries_;
  std::string_view names_;
  std::string_view postings_;
  uint64_t words_ = 0;
};

}  // namespace axle::index
