#include "index/build.h"

#include <chrono>
#include <cstdio>
#include <mutex>
#include <random>

#include "index/background.h"
#include "index/system.h"
#include "io/file.h"

namespace axle::index {
namespace {

// Names sort by age, and no two cores choose the same.
std::string new_segment_name() {
  const auto now = std::chrono::system_clock::now().time_since_epoch() / std::chrono::microseconds(1);
  char name[32];
  std::snprintf(name, sizeof name, "%014llx-%08x", static_cast<unsigned long long>(now),
                std::random_device()());
  return name + std::string(kSegmentExtension);
}

// Empty for a file that is too large, or cannot be read. Its stamp changes when that does.
std::string_view read_text(const std::string& root, const BuildItem& item, std::vector<uint8_t>& buffer) {
  const auto room_for = [&buffer](size_t size) {
    if (buffer.size() < size + kPadding) buffer.resize(size + kPadding);
    return std::span(buffer.data(), size);
  };

  size_t size = 0;
  if (const auto& text = *item.text) {
    size = text->copy(reinterpret_cast<char*>(room_for(text->size()).data()), text->size());
  } else {
    try {
      const File file(join_path(root, item.path));
      if (file.size() <= kLargestFile) size = file.read(0, room_for(file.size())).size();
    } catch (const FileError& error) {
      // That is no fault of the file, which would stay unsearchable.
      if (std::string_view(error.code) == "EMFILE") throw;
    }
  }
  return {reinterpret_cast<const char*>(buffer.data()), size};
}

}  // namespace

Built build_segments(const std::string& root, const std::string& store, std::span<const BuildItem> items,
                     std::span<SegmentWriter> writers, const CancelFlag& cancel) {
  // Neighbours share their words, so a thread takes several at a time.
  constexpr size_t kRun = 8;
  Built built;
  std::mutex mutex;
  std::atomic<size_t> next = 0, next_writer = 0;

  run_in_background(writers.size(), [&] {
    SegmentWriter& writer = writers[next_writer++];
    writer.clear();
    std::vector<uint8_t> buffer;
    // What a full writer leaves is built next time.
    for (size_t first; writer.bytes() < 2 * kSegmentBytes && (first = next.fetch_add(kRun)) < items.size();) {
      for (size_t at = first; at < std::min(first + kRun, items.size()); ++at) {
        throw_if_cancelled(cancel);
        const BuildItem& item = items[at];
        if (writer.add(item.path, item.stamp, read_text(root, item, buffer))) continue;
        if (*item.text) {
          writer.add_skipped(item.path, item.stamp);
        } else {
          const std::lock_guard lock(mutex);
          built.undecoded.push_back(at);
        }
      }
    }
    if (writer.files() == 0) return;

    const std::string name = new_segment_name();
    publish_file(store, name, writer.finish());
    const std::lock_guard lock(mutex);
    built.segments.push_back(name);
  });
  return built;
}

}  // namespace axle::index
