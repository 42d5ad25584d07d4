#pragma once

#include <span>
#include <vector>

#include "index/query.h"
#include "index/segment.h"

namespace axle::index {

// A segment, and which of its files are still as it has them.
struct Source {
  const Segment* segment;
  const std::vector<bool>* is_live;
};

struct ScoredChunk {
  uint32_t chunk;
  float score;
};

// Scores are shares of what the query's terms are worth together, so they compare between queries.
struct Candidate {
  const Segment* segment;
  const FileRecord* file;
  float score;
  // How much a file of this role counts. It is not in `score` yet.
  float prior;
  // Best first, and never empty.
  std::vector<ScoredChunk> chunks;
};

struct Retrieved {
  std::vector<Candidate> files;
  // For each term of the query, its share of their worth.
  std::vector<float> shares;
};

// The best `count` files by BM25 over their chunks, their whole text, their definitions and their paths.
Retrieved retrieve(std::span<const Source> sources, const Query& query, size_t count);

}  // namespace axle::index
