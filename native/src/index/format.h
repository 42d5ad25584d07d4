#pragma once

#include <array>
#include <cstdint>

#include "index/file_kind.h"
#include "index/hash.h"

// A segment is one file that never changes, and holds the whole index of some source files:
//
//   Header, FileRecord[], ChunkRecord[], terms (uint64_t[]), DefinitionRecord[], ChunkSummary[], names,
//   postings
//
// A term is the top of its hash, above the offset of its postings. Terms are sorted.
// Postings are varints: the number of chunks, the number of files, then one for each chunk (see `Posting`).
namespace axle::index {

// Raise it with any change to these records, or to how text becomes chunks and terms.
constexpr uint32_t kFormatVersion = 2;
constexpr uint32_t kMagic = 0x58495841;  // "AXIX"

struct Header {
  // Of all that follows it. See `extend_checksum`.
  uint64_t checksum;
  uint32_t magic, version;
  uint32_t files, chunks, terms, definitions, name_bytes, posting_bytes;
};

struct FileRecord {
  // Tells this version of the file from any other. See `FolderEntry`.
  uint64_t stamp;
  uint32_t path_offset, path_size;
  // A file that is binary, minified or too large has no chunks. Its record saves reading it again.
  uint32_t first_chunk, chunks;
  uint32_t first_definition, definitions;
  uint32_t bytes, words;
  uint32_t role;
  uint32_t first_test_chunk;
};

// Lines count from 1, and include the last.
struct ChunkRecord {
  uint64_t content_hash;
  uint32_t first_line, last_line;
};

// What scoring needs of each chunk, kept apart so that it stays in the processor's cache.
struct ChunkSummary {
  uint16_t file, words;
};

struct DefinitionRecord {
  uint32_t name_offset;
  uint32_t line;
  uint16_t name_size, kind;
};

static_assert(sizeof(Header) == 40 && sizeof(FileRecord) == 48 && sizeof(ChunkRecord) == 16 &&
              sizeof(ChunkSummary) == 4 && sizeof(DefinitionRecord) == 12);

constexpr uint64_t size_in_bytes(const Header& header) {
  return sizeof(Header) + uint64_t{header.files} * sizeof(FileRecord) +
         uint64_t{header.chunks} * (sizeof(ChunkRecord) + sizeof(ChunkSummary)) +
         uint64_t{header.terms} * sizeof(uint64_t) + uint64_t{header.definitions} * sizeof(DefinitionRecord) +
         header.name_bytes + header.posting_bytes;
}

constexpr size_t kMostFilesInSegment = 0xFFFF;
constexpr int kOffsetBits = 28;
constexpr uint64_t kOffsetMask = (uint64_t{1} << kOffsetBits) - 1;

// How a term stands to the names that a chunk defines.
enum class Standing : uint8_t { used, part_of_name, name, type_name };

// Stored as `distance from the last chunk << 5 | standing << 3 | the nearest of kCounts`.
struct Posting {
  uint32_t chunk;
  uint32_t count;
  Standing standing;
};

constexpr int kPostingFlagBits = 5;
constexpr std::array<uint8_t, 8> kCounts = {1, 2, 3, 4, 6, 9, 14, 24};

// The words of a path are terms of their own, posted at the file's first chunk.
inline uint64_t title_term(uint64_t term) { return mix(term, 1); }
inline uint64_t folder_term(uint64_t term) { return mix(term, 2); }

// The checksum is chained over blocks, so that a reader needs no more than one in memory.
constexpr size_t kChecksumBlock = 256 * 1024;

inline uint64_t extend_checksum(uint64_t checksum, std::string_view bytes) {
  for (size_t at = 0; at < bytes.size(); at += kChecksumBlock) {
    checksum = hash_bytes(bytes.substr(at, kChecksumBlock), checksum);
  }
  return checksum;
}

}  // namespace axle::index
