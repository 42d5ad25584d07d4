#pragma once

#include <chrono>
#include <unordered_map>

#include "index/system.h"
#include "index/watcher.h"

namespace axle::index {

struct Listing {
  // From the root, which is "".
  std::string folder;
  std::vector<FolderEntry> entries;
};

// Follows the folders that it is told to enter. Which those are is for the caller's rules to say.
class Tree {
 public:
  Tree(std::string root, size_t most_watches) : root_(std::move(root)), watcher_(most_watches) {}

  std::vector<Listing> enter(const std::vector<std::string>& folders);
  void leave(const std::vector<std::string>& folders);

  // The folders whose entries are not as last listed.
  std::vector<Listing> changes();

 private:
  struct Folder {
    int watch = Watcher::kNone;
    uint64_t digest = 0;
    bool is_due = true;
  };
  using Folders = std::unordered_map<std::string, Folder>;

  std::vector<Listing> list(const std::vector<Folders::value_type*>& folders);
  void watch(Folders::value_type& folder);
  void unwatch(Folders::value_type& folder);

  std::string root_;
  Watcher watcher_;
  Folders folders_;
  std::unordered_map<int, Folders::value_type*> watched_;
  std::chrono::steady_clock::time_point last_sweep_ = std::chrono::steady_clock::now();
};

}  // namespace axle::index
