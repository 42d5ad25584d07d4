#include "index/watcher.h"

#ifdef __linux__

#include <sys/inotify.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstring>

namespace axle::index {
namespace {

size_t allowed_watches() {
  size_t allowed = 8192;
  if (FILE* setting = std::fopen("/proc/sys/fs/inotify/max_user_watches", "re")) {
    if (std::fscanf(setting, "%zu", &allowed) != 1) allowed = 0;
    std::fclose(setting);
  }
  return allowed;
}

// On a network share or a folder of a virtual machine's host, changes from the other side raise no event.
bool is_local(const std::string& folder) {
  // ext2 to ext4, XFS, Btrfs, tmpfs, overlayfs, ZFS, F2FS and bcachefs. See statfs(2).
  constexpr uint32_t kLocalTypes[] = {0xEF53,     0x58465342, 0x9123683E, 0x01021994,
                                      0x794C7630, 0x2FC12FC1, 0xF2F52010, 0xCA451A4E};
  struct statfs status{};
  return statfs(folder.c_str(), &status) == 0 &&
         std::ranges::count(kLocalTypes, static_cast<uint32_t>(status.f_type)) > 0;
}

}  // namespace

Watcher::Watcher(size_t most) : descriptor_(inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) {
  if (descriptor_ >= 0) capacity_ = std::min(most, allowed_watches() / 4);
}

Watcher::~Watcher() {
  if (descriptor_ >= 0) close(descriptor_);
}

int Watcher::watch(const std::string& folder) {
  constexpr uint32_t kEvents = IN_MODIFY | IN_ATTRIB | IN_CLOSE_WRITE | IN_CREATE | IN_DELETE | IN_MOVE |
                               IN_DELETE_SELF | IN_MOVE_SELF | IN_ONLYDIR | IN_DONT_FOLLOW | IN_EXCL_UNLINK;
  return is_local(folder) ? inotify_add_watch(descriptor_, folder.c_str(), kEvents) : kNone;
}

void Watcher::unwatch(int watch) { inotify_rm_watch(descriptor_, watch); }

bool Watcher::take_changes(std::vector<int>& watches) {
  bool is_complete = true;
  char buffer[16384];
  for (ssize_t size; (size = read(descriptor_, buffer, sizeof buffer)) > 0;) {
    inotify_event event;
    for (size_t at = 0; at < static_cast<size_t>(size); at += sizeof event + event.len) {
      std::memcpy(&event, buffer + at, sizeof event);
      if (event.mask & IN_Q_OVERFLOW) is_complete = false;
      if (watches.empty() || watches.back() != event.wd) watches.push_back(event.wd);
    }
  }
  return is_complete;
}

}  // namespace axle::index

#else

namespace axle::index {

Watcher::Watcher(size_t) {}
Watcher::~Watcher() = default;
int Watcher::watch(const std::string&) { return kNone; }
void Watcher::unwatch(int) {}
bool Watcher::take_changes(std::vector<int>&) { return true; }

}  // namespace axle::index

#endif
