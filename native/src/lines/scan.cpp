#include "lines/scan.h"

#include <algorithm>
#include <thread>
#include <vector>

#include "parallel.h"

namespace axle {
namespace {

constexpr uint64_t kBytesWorthAThread = 4 << 20;
constexpr size_t kMaxThreads = 8;  // Memory bandwidth is spent by then.

struct Chunk {
  uint32_t bytes;
  uint32_t newlines;
  bool ends_line;
};

size_t threads_for(uint64_t size) {
  const auto useful = static_cast<size_t>(std::min<uint64_t>(size / kBytesWorthAThread, kMaxThreads));
  return useful <= 1 ? 1 : std::min<size_t>(useful, std::thread::hardware_concurrency());
}

std::vector<Chunk> count_chunks(const File& file, Unit unit, const CancelFlag& cancel, ScanPlan plan) {
  std::vector<Chunk> chunks((file.size() + plan.chunk_bytes - 1) / plan.chunk_bytes);
  std::atomic<size_t> next = 0;

  run_on_threads(plan.threads ? plan.threads : threads_for(file.size()), [&] {
    std::vector<uint8_t> buffer(std::min<uint64_t>(plan.chunk_bytes, file.size()));
    for (size_t index = next++; index < chunks.size(); index = next++) {
      throw_if_cancelled(cancel);
      const uint64_t offset = uint64_t{index} * plan.chunk_bytes;
      const size_t wanted = std::min<uint64_t>(buffer.size(), file.size() - offset);
      const Bytes text = file.read(offset, std::span(buffer).first(wanted));
      chunks[index] = {static_cast<uint32_t>(text.size()), static_cast<uint32_t>(count_newlines(text, unit)),
                       ends_with_newline(text, unit)};
    }
  });

  // The first short chunk is where the file ends, even if it was longer when later chunks were read.
  const auto last = std::ranges::find_if(chunks, [&](Chunk chunk) { return chunk.bytes < plan.chunk_bytes; });
  if (last != chunks.end()) chunks.erase(last->bytes == 0 ? last : last + 1, chunks.end());
  return chunks;
}

// The offset at which `lines` whole lines have gone by, or the end of the file.
uint64_t offset_after(const File& file, const std::vector<Chunk>& chunks, Unit unit, uint64_t lines) {
  if (lines == 0) return 0;
  uint64_t offset = 0;
  for (const Chunk& chunk : chunks) {
    if (lines <= chunk.newlines) {
      std::vector<uint8_t> buffer(chunk.bytes);
      return offset + skip_newlines(file.read(offset, buffer), unit, lines);
    }
    lines -= chunk.newlines;
    offset += chunk.bytes;
  }
  return offset;
}

}  // namespace

LineRange scan_lines(const File& file, LineQuery query, const CancelFlag& cancel, ScanPlan plan) {
  const std::vector<Chunk> chunks = count_chunks(file, query.unit, cancel, plan);

  LineRange range{};
  for (const Chunk& chunk : chunks) {
    range.size += chunk.bytes;
    range.total_lines += chunk.newlines;
  }
  if (!chunks.empty() && !chunks.back().ends_line) ++range.total_lines;

  const int64_t first = query.first < 0 ? static_cast<int64_t>(range.total_lines) + query.first + 1 : query.first;
  range.first = static_cast<uint64_t>(std::max<int64_t>(first, 1));

  const uint64_t before = range.first - 1;
  const uint64_t through = before + std::min(query.count, range.total_lines);
  range.start = offset_after(file, chunks, query.unit, before);
  range.end = std::max(range.start, offset_after(file, chunks, query.unit, through));
  return range;
}

}  // namespace axle
