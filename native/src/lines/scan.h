#pragma once

#include "cancel.h"
#include "io/file.h"
#include "lines/newlines.h"

namespace axle {

struct LineQuery {
  int64_t first;  // From 1. -1 is the last line.
  uint64_t count;
  Unit unit = Unit::byte;
};

struct LineRange {
  uint64_t total_lines;
  uint64_t size;
  uint64_t first;
  uint64_t start;
  uint64_t end;
  bool operator==(const LineRange&) const = default;
};

struct ScanPlan {
  size_t chunk_bytes = 256 * 1024;  // Even, and small enough to stay in the cache between read and count.
  size_t threads = 0;               // 0 chooses by the size of the file.
};

// Counts the lines of `file` and finds the bytes of those asked for. If the file changes meanwhile,
// the answer may be stale, but start <= end <= size still holds.
LineRange scan_lines(const File& file, LineQuery query, const CancelFlag& cancel, ScanPlan plan = {});

}  // namespace axle
