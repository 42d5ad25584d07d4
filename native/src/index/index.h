#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "cancel.h"
#include "index/rank.h"
#include "index/segment_writer.h"
#include "index/system.h"

namespace axle::index {

struct WantedFile {
  std::string path;
  uint64_t stamp;
  uint64_t size;
};

struct Progress {
  size_t files = 0;
  // Not yet in the index as they are now.
  size_t pending = 0;
  uint64_t bytes_on_disk = 0;
  // Files that are not UTF-8. They stay pending until their text is supplied.
  std::vector<std::string> undecoded;
};

// The index of the files below one root, as a folder of segments.
//
// Nothing on disk says which segments count. A file's entry is live while its path and stamp are wanted,
// and the newest segment that has such an entry serves it. So cores share a store without a lock: each
// takes up what the others wrote, and builds what it finds missing, whether lost, damaged or new.
//
// One thread at a time may use it.
class Index {
 public:
  Index(std::string root, std::string store) : root_(std::move(root)), store_(std::move(store)) {}

  // The first call must name all files: segments that serve none of them are deleted.
  void want(std::vector<WantedFile> files, const std::vector<std::string>& unwanted);
  // Empty text leaves the file out.
  void supply(const std::string& path, std::string text);

  // Catches up with the store, and builds nothing.
  Progress check();
  // Also builds some of what is pending: about a tenth of a second's work for each thread.
  Progress step(const CancelFlag& cancel);

  std::vector<Hit> search(std::string_view query, size_t limit);

  using Visit = std::function<void(const Segment&, const FileRecord&)>;
  // Visits the files that have chunks: all of them in order of path, or the one at `path`.
  void for_each_file(const std::optional<std::string>& path, const Visit& visit);

 private:
  struct Entry;

  struct Stored {
    Stored(const std::string& path, const FolderEntry& entry)
        : name(entry.name), stamp(entry.stamp), mapping(path), segment(mapping.bytes()) {}

    std::string name;
    uint64_t stamp;
    Mapping mapping;
    Segment segment;
    std::vector<bool> is_live = std::vector<bool>(segment.files().size());
    // For each live file, where it is in `entries_`.
    std::vector<std::pair<const std::string, Entry>*> held{segment.files().size(), nullptr};
    uint64_t weight = 0, live_weight = 0;
    // Its files are being built again, and it goes when they are.
    bool is_retiring = false;
  };

  struct Entry {
    uint64_t stamp = 0, size = 0;
    Stored* holder = nullptr;
    uint32_t file = 0;
    std::optional<std::string> text;
  };

  void sync_store(const std::vector<std::string>& own = {});
  void adopt(const FolderEntry& entry, bool is_own);
  void release(Entry& entry);
  void retire(Stored& stored);
  void retire_if_holding_excluded(Stored& stored);
  void retire_wasteful();
  void for_each_entry(Stored& stored, const std::function<void(const std::string&, Entry&)>& visit);
  Progress progress() const;

  std::string root_, store_;
  std::map<std::string, Entry, std::less<>> entries_;
  // By the keys of `entries_`.
  std::map<std::string_view, Entry*> pending_;
  std::map<std::string, std::unique_ptr<Stored>> segments_;
  // Kept between the steps of one build.
  std::vector<SegmentWriter> writers_;
};

}  // namespace axle::index
