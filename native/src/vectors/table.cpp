#include "vectors/table.h"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <thread>

#include "parallel.h"
#include "vectors/dot.h"

namespace axle::vectors {
namespace {

constexpr size_t kBlockRows = 2048;
constexpr size_t kBlocksPerThread = 8;
constexpr size_t kMostThreads = 4;

bool is_nearer(const Neighbour& a, const Neighbour& b) {
  return a.similarity != b.similarity ? a.similarity > b.similarity : a.key < b.key;
}

// `best` is a heap with the farthest on top.
void admit(std::vector<Neighbour>& best, size_t limit, const Neighbour& found) {
  best.push_back(found);
  std::push_heap(best.begin(), best.end(), is_nearer);
  if (best.size() <= limit) return;
  std::pop_heap(best.begin(), best.end(), is_nearer);
  best.pop_back();
}

}  // namespace

Table::Table(size_t dimensions)
    : dimensions_(dimensions), stride_((dimensions + kLanes - 1) / kLanes * kLanes) {
  if (dimensions == 0 || dimensions > kMostDimensions) {
    throw std::invalid_argument("A vector must have from 1 to 16384 dimensions");
  }
}

float Table::append_padded(std::span<const int8_t> vector, std::vector<int8_t>& rows) const {
  rows.resize(rows.size() + stride_);
  int8_t* out = &rows[rows.size() - stride_];
  int32_t squares = 0;
  for (const int8_t given : vector) {
    const int8_t value = *out++ = std::max<int8_t>(given, -127);
    squares += value * value;
  }
  return squares == 0 ? 0 : 1 / std::sqrt(static_cast<float>(squares));
}

void Table::add(std::span<const double> keys, std::span<const int8_t> values) {
  if (values.size() != keys.size() * dimensions_) throw std::invalid_argument("Each key needs one vector");
  const std::unique_lock lock(mutex_);
  for (size_t at = 0; at < keys.size(); ++at) {
    if (blocks_.empty() || blocks_.back().keys.size() == kBlockRows) {
      blocks_.emplace_back().rows.reserve(kBlockRows * stride_);
    }
    Block& block = blocks_.back();
    block.inverse_lengths.push_back(append_padded(values.subspan(at * dimensions_, dimensions_), block.rows));
    block.keys.push_back(keys[at]);
  }
}

std::vector<Neighbour> Table::nearest(std::span<const int8_t> query, size_t limit,
                                      const std::unordered_set<double>& skipped,
                                      const CancelFlag& cancel) const {
  if (query.size() != dimensions_) throw std::invalid_argument("The query is not of the table's size");
  if (limit == 0) return {};
  static const DotRows dot_rows = kernels().back().run;
  std::vector<int8_t> padded;
  const float inverse_length = append_padded(query, padded);

  const std::shared_lock lock(mutex_);
  std::atomic<size_t> next = 0;
  std::mutex merging;
  std::vector<Neighbour> best;
  const auto scan = [&] {
    std::vector<Neighbour> own;
    std::vector<int32_t> dots;
    for (size_t taken; (taken = next++) < blocks_.size();) {
      throw_if_cancelled(cancel);
      const Block& block = blocks_[taken];
      dots.resize(block.keys.size());
      dot_rows(padded, block.rows.data(), dots);
      for (size_t at = 0; at < dots.size(); ++at) {
        const float similarity = static_cast<float>(dots[at]) * block.inverse_lengths[at] * inverse_length;
        if (own.size() == limit && similarity < own.front().similarity) continue;
        if (!skipped.contains(block.keys[at])) admit(own, limit, {block.keys[at], similarity});
      }
    }
    const std::lock_guard merge(merging);
    for (const Neighbour& found : own) admit(best, limit, found);
  };

  const size_t cores = std::thread::hardware_concurrency();
  run_on_threads(std::min({blocks_.size() / kBlocksPerThread, cores, kMostThreads}), scan);
  std::sort_heap(best.begin(), best.end(), is_nearer);
  return best;
}

}  // namespace axle::vectors
