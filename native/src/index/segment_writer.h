#pragma once

#include <string>
#include <vector>

#include "index/chunks.h"
#include "index/inverter.h"

namespace axle::index {

constexpr size_t kLargestFile = 1024 * 1024;

// Builds one segment in memory.
class SegmentWriter {
 public:
  // Starts again, and keeps the memory: new pages are a good part of what a segment costs.
  void clear();

  // Returns false, and adds nothing, if `text` may be text other than UTF-8 with line feeds.
  // `kPadding` bytes after it must be readable.
  bool add(std::string_view path, uint64_t stamp, std::string_view text);
  void add_skipped(std::string_view path, uint64_t stamp);

  size_t files() const { return files_.size(); }
  size_t bytes() const { return bytes_; }
  // The bytes of the segment, which last until `clear`.
  std::string_view finish();

 private:
  void add_chunks(std::string_view path, Syntax syntax);
  void add_definition(const PlacedDefinition& definition);
  uint32_t add_name(std::string_view name);

  std::vector<FileRecord> files_;
  std::vector<ChunkRecord> chunks_;
  std::vector<ChunkSummary> summaries_;
  std::vector<DefinitionRecord> definitions_;
  std::string names_;
  Inverter inverter_;
  size_t bytes_ = 0;

  Layout layout_;
  Outline outline_;
  std::string output_;
};

}  // namespace axle::index
