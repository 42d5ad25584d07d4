#include "index/tree.h"

#include <atomic>
#include <utility>

#include "index/background.h"
#include "index/hash.h"
#include "index/unicode.h"

namespace axle::index {
namespace {

// A write through a hard link in another folder raises no event here, so all is looked at now and then.
constexpr std::chrono::minutes kSweepInterval{5};

}  // namespace

void Tree::unwatch(Folders::value_type& folder) {
  const int watch = std::exchange(folder.second.watch, Watcher::kNone);
  if (watched_.erase(watch)) watcher_.unwatch(watch);
}

void Tree::watch(Folders::value_type& folder) {
  if (folder.second.watch == Watcher::kNone && watched_.size() >= watcher_.capacity()) return;
  const int watch = watcher_.watch(join_path(root_, folder.first));
  if (watch == folder.second.watch) return;
  unwatch(folder);
  if (watch == Watcher::kNone) return;

  // A folder that was renamed brings its watch along.
  auto& owner = watched_[watch];
  if (owner) owner->second = {Watcher::kNone, owner->second.digest, true};
  owner = &folder;
  folder.second.watch = watch;
}

std::vector<Listing> Tree::list(const std::vector<Folders::value_type*>& folders) {
  // Watch first, so that no change falls between the listing and the watch.
  for (auto* folder : folders) watch(*folder);

  const auto now = static_cast<uint64_t>(std::chrono::system_clock::now().time_since_epoch().count());
  std::vector<Listing> listings(folders.size());
  std::vector<char> is_changed(folders.size());
  std::atomic<size_t> next = 0;

  const auto work = [&] {
    for (size_t at; (at = next++) < folders.size();) {
      auto& [path, folder] = *folders[at];
      auto entries = list_folder(join_path(root_, path));
      // No client could name such a file.
      std::erase_if(entries, [](const FolderEntry& entry) { return !is_utf8(entry.name); });

      uint64_t digest = 1;
      folder.is_due = folder.watch == Watcher::kNone;
      for (FolderEntry& entry : entries) {
        // A stamp that cannot be trusted yet is made to match no other.
        if (entry.is_unsettled) entry.stamp = mix(entry.stamp, now);
        folder.is_due |= entry.is_unsettled;
        digest += hash_bytes(entry.name, entry.stamp);
      }
      is_changed[at] = std::exchange(folder.digest, digest) != digest;
      if (is_changed[at]) listings[at] = {path, std::move(entries)};
    }
  };
  const size_t threads = threads_for(folders.size(), 32);
  threads > 1 ? run_in_background(threads, work) : work();

  std::vector<Listing> changed;
  for (size_t at = 0; at < folders.size(); ++at) {
    if (is_changed[at]) changed.push_back(std::move(listings[at]));
  }
  return changed;
}

std::vector<Listing> Tree::enter(const std::vector<std::string>& folders) {
  leave(folders);
  std::vector<Folders::value_type*> entered;
  for (const std::string& path : folders) {
    if (const auto [folder, is_new] = folders_.try_emplace(path); is_new) entered.push_back(&*folder);
  }
  return list(entered);
}

void Tree::leave(const std::vector<std::string>& folders) {
  for (const std::string& path : folders) {
    if (const auto folder = folders_.find(path); folder != folders_.end()) {
      unwatch(*folder);
      folders_.erase(folder);
    }
  }
}

std::vector<Listing> Tree::changes() {
  std::vector<int> watches;
  const auto now = std::chrono::steady_clock::now();
  const bool is_sweep = !watcher_.take_changes(watches) || now - last_sweep_ > kSweepInterval;
  if (is_sweep) last_sweep_ = now;

  for (const int watch : watches) {
    if (const auto found = watched_.find(watch); found != watched_.end()) found->second->second.is_due = true;
  }
  std::vector<Folders::value_type*> due;
  for (auto& folder : folders_) {
    if (is_sweep || folder.second.is_due) due.push_back(&folder);
  }
  return list(due);
}

}  // namespace axle::index
