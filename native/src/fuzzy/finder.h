#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "cancel.h"

namespace axle::fuzzy {

// Text in lower case and without accents, and for each of its bytes whether a word starts there.
struct FoldedText {
  std::string bytes;
  std::vector<uint8_t> starts_word;

  void append(std::string_view text);
};

// A fixed list of paths or symbols, made ready for many queries. Any number of threads may search it.
class Finder {
 public:
  // Each name is followed by NUL.
  explicit Finder(std::string_view names);

  // The places in the list of the names that hold the query's characters in order, best first.
  std::vector<uint32_t> find(std::string_view query, size_t limit, const CancelFlag& cancel) const;

 private:
  struct Entry {
    // `name` is where the part after the last slash starts, counted from `start`.
    uint32_t start, size, name;
  };

  FoldedText text_;
  std::vector<Entry> entries_;
  // Which bytes each entry holds. Most entries are ruled out by this alone.
  std::vector<uint64_t> masks_;
};

}  // namespace axle::fuzzy
