#pragma once

#include <span>
#include <string>

#include "index/classify.h"
#include "index/format.h"
#include "index/hash_table.h"
#include "index/split.h"

namespace axle::index {

// Turns "the words of each chunk" into "the chunks of each term". Every word that it is given must have
// `kPadding` readable bytes after it.
class Inverter {
 public:
  // These add to the open chunk.
  void add_words(const Layout& layout, size_t first, size_t end);
  void add_definition(std::string_view name, Standing standing);
  void add_path(std::string_view path);
  void close_chunk();

  // The two sections that format.h describes. They last until `clear`.
  std::pair<std::span<const uint64_t>, std::string_view> encode(std::span<const ChunkSummary> chunks);
  void clear();

 private:
  // A range of `word_terms_`. The term of the whole word comes first.
  struct Word {
    uint32_t first, count;
  };

  Word terms_of(std::string_view word, uint64_t hash);
  Word learn_word(std::string_view word);
  uint32_t term_of_part(std::string_view part, uint64_t (*in_path)(uint64_t) = nullptr);
  uint32_t new_term(uint64_t hash);
  void use_terms(Word word);
  void group_by_term();

  // Splitting and stemming are slow, and happen once for each distinct word and part. Terms are numbered
  // as they are met. One that has several spellings has several numbers, until `group_by_term`.
  HashTable<Word> words_;
  HashTable<uint32_t> parts_;
  LargeVector<uint32_t> word_terms_;
  size_t word_terms_end_ = 0;
  // By number: the top of the term's hash, above the number.
  LargeVector<uint64_t> terms_;

  // The terms of the open chunk, with repeats, and by number its count and standing for each.
  LargeVector<uint32_t> uses_;
  size_t uses_end_ = 0;
  LargeVector<uint16_t> tallies_;

  // For each chunk and term: the term's number, above its tally's flags.
  LargeVector<uint32_t> entries_;
  LargeVector<uint32_t> chunk_ends_;

  Splitter splitter_;
  std::string scratch_;
  LargeVector<Word> chunk_words_;
  LargeVector<uint64_t> hashes_, sorted_;
  LargeVector<uint32_t> ranks_, places_, by_term_;
  LargeVector<char> postings_;
};

}  // namespace axle::index
