#pragma once

#include <cstdint>
#include <shared_mutex>
#include <span>
#include <unordered_set>
#include <vector>

#include "cancel.h"

namespace axle::vectors {

// With this many, a dot product still fits in 32 bits with room to spare.
constexpr size_t kMostDimensions = 16384;

struct Neighbour {
  double key;
  // The cosine of the angle to the query.
  float similarity;
};

// Vectors of one byte a dimension, in memory, searched exactly. Any number of threads may use it.
class Table {
 public:
  explicit Table(size_t dimensions);

  // `values` has one vector for each key.
  void add(std::span<const double> keys, std::span<const int8_t> values);

  // The most similar first. Ties go to the lower key.
  std::vector<Neighbour> nearest(std::span<const int8_t> query, size_t limit,
                                 const std::unordered_set<double>& skipped, const CancelFlag& cancel) const;

 private:
  // Blocks keep a growing table from being copied, and are what threads share out.
  struct Block {
    std::vector<int8_t> rows;
    std::vector<float> inverse_lengths;
    std::vector<double> keys;
  };

  // Returns the inverse of the vector's length.
  float append_padded(std::span<const int8_t> vector, std::vector<int8_t>& rows) const;

  size_t dimensions_, stride_;
  mutable std::shared_mutex mutex_;
  std::vector<Block> blocks_;
};

}  // namespace axle::vectors
