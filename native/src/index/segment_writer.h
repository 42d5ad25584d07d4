#pragma once

#include <string>
#include <vector>

#include "index/chunks.h"
#include "index/inverter.h"

namespace axle::index {

constexpr size_t kLargestFile = 1024 * 1024;
// Bytes that must be readable after a text.
constexpr size_t kTextPadding = 8;

// Builds one segment in memory.
class SegmentWriter {
 public:
  // Returns false, and adds nothing, if `text` may be text in an encoding other than UTF-8.
  bool add(std::string_view path, uint64_t stamp, std::string_view text);
  void add_skipped(std::string_view path, uint64_t stamp);

  size_t files() const { return files_.size(); }
  size_t bytes() const { return bytes_; }
  std::string finish() const;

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
};

}  // namespace axle::index
