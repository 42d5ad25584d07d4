#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cancel.h"
#include "index/segment_writer.h"

namespace axle::index {

struct BuildItem {
  std::string_view path;
  uint64_t stamp;
  // The file as UTF-8, in place of what is on disk.
  const std::optional<std::string>* text;
};

struct Built {
  // The names of the new segments in the store.
  std::vector<std::string> segments;
  // The items, by number, that may be text in another encoding. No segment has them.
  std::vector<size_t> undecoded;
};

constexpr std::string_view kSegmentExtension = ".segment";
// Of source text. Larger segments make a smaller index, but cost more to build again.
constexpr size_t kSegmentBytes = 24 * 1024 * 1024;

// Reads the items from below `root` with a thread for each writer, which adds one segment to `store`.
Built build_segments(const std::string& root, const std::string& store, std::span<const BuildItem> items,
                     std::span<SegmentWriter> writers, const CancelFlag& cancel);

}  // namespace axle::index
