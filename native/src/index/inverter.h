#pragma once

#include <span>
#include <string>
#include <vector>

#include "index/classify.h"
#include "index/format.h"
#include "index/hash_table.h"
#include "index/split.h"

namespace axle::index {

// Turns "the words of each chunk" into "the chunks of each term". Every word that it is given must have
// 8 readable bytes after it.
class Inverter {
 public:
  // These add to the open chunk.
  void add_words(const Layout& layout, size_t first, size_t end);
  void add_definition(std::string_view name, Standing standing);
  void add_path(std::string_view path);
  void close_chunk();

  // Writes the two sections that format.h describes.
  void encode(std::span<const ChunkSummary> chunks, std::vector<uint64_t>& terms,
              std::string& postings) const;

 private:
  // A range of `word_terms_`. The term of the whole word comes first.
  struct Word {
    uint32_t first, count;
  };

  struct Entry {
    uint32_t term;
    uint16_t count;
    Standing standing;
  };

  Word terms_of(std::string_view word, uint64_t hash);
  uint32_t term_of_part(std::string_view part);
  uint32_t term_with_hash(uint64_t hash);
  Entry& entry_of(uint32_t term);

  // Splitting and stemming are slow, and happen once for each distinct word and part.
  HashTable<Word> words_;
  HashTable<uint32_t> parts_;
  HashTable<uint32_t> terms_;
  std::vector<uint32_t> word_terms_;
  std::vector<uint64_t> term_hashes_;
  std::vector<uint32_t> latest_entries_;

  // The first is a placeholder, so that 0 in `latest_entries_` is before every chunk.
  std::vector<Entry> entries_ = std::vector<Entry>(1);
  std::vector<uint32_t> chunk_ends_;
  uint32_t chunk_start_ = 1;

  Splitter splitter_;
  std::string scratch_;
  std::vector<uint64_t> hashes_;
};

}  // namespace axle::index
