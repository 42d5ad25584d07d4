#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace axle::index {

constexpr size_t kBlockBytes = 64;

// One bit for each byte of a block.
struct BlockMasks {
  uint64_t word = 0;
  uint64_t newline = 0;
  uint64_t high = 0;
  bool operator==(const BlockMasks&) const = default;
};

// Uses SSE2 or NEON, which every x64 and arm64 processor has.
BlockMasks classify_block(const char* block);
BlockMasks classify_block_scalar(const char* block);

// Where the words and lines of a text are. Reuse one, so that its memory is reused.
class Layout {
 public:
  void scan(std::string_view text);

  size_t word_count() const { return edge_count_ / 2; }
  uint32_t word_start(size_t word) const { return edges_[word * 2]; }
  std::string_view word(size_t word) const {
    return {text_.data() + edges_[word * 2], edges_[word * 2 + 1] - edges_[word * 2]};
  }

  size_t line_count() const { return line_starts_.size() - 1; }
  // Lines count from 0. `line_count()` gives the end of the text.
  uint32_t line_start(size_t line) const { return line_starts_[line]; }
  std::string_view lines(size_t first, size_t end) const {
    return {text_.data() + line_starts_[first], line_starts_[end] - line_starts_[first]};
  }

  bool is_ascii() const { return is_ascii_; }

 private:
  std::string_view text_;
  std::vector<uint32_t> edges_;
  size_t edge_count_ = 0;
  std::vector<uint32_t> line_starts_;
  bool is_ascii_ = true;
};

}  // namespace axle::index
