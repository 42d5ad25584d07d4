#include "snapshot/stamps.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <thread>

#include "parallel.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#endif

namespace axle {
namespace {

constexpr size_t kMaxThreads = 8;
constexpr size_t kEntriesPerThread = 1000;

double stamp_of(std::initializer_list<uint64_t> facts, bool fresh) {
  uint64_t hash = 0;
  for (const uint64_t fact : facts) {
    hash = (hash ^ fact) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 32;
  }
  // A double holds 53 bits exactly.
  const auto stamp = static_cast<double>((hash >> 12) + 1);
  return fresh ? -stamp : stamp;
}

#ifdef _WIN32

class Folder {
 public:
  explicit Folder(const char* path) : path_(path) {}

  double stamp(const char* name, double fresh_ms) const {
    // The root of a drive ends in a backslash already, and a long path takes no second one.
    const std::string path = *name && !path_.ends_with('\\') ? path_ + "\\" + name : path_ + name;
    std::wstring wide(path.size() + 1, 0);
    MultiByteToWideChar(CP_UTF8, 0, path.c_str(), -1, wide.data(), static_cast<int>(wide.size()));

    WIN32_FILE_ATTRIBUTE_DATA data;
    if (!GetFileAttributesExW(wide.c_str(), GetFileExInfoStandard, &data)) return kMissing;
    const auto ticks = [](FILETIME time) { return uint64_t{time.dwHighDateTime} << 32 | time.dwLowDateTime; };
    const uint64_t written = ticks(data.ftLastWriteTime);
    constexpr double kMsFrom1601To1970 = 11644473600000.0;
    return stamp_of({written, ticks(data.ftCreationTime), data.nFileSizeHigh, data.nFileSizeLow, data.dwFileAttributes},
                    static_cast<double>(written / 10000) - kMsFrom1601To1970 > fresh_ms);
  }

 private:
  std::string path_;
};

#else

// Looking names up from an open folder spares the kernel the walk along each path.
class Folder {
 public:
  explicit Folder(const char* path) : descriptor_(open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC)) {}
  ~Folder() {
    if (descriptor_ >= 0) close(descriptor_);
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  double stamp(const char* name, double fresh_ms) const {
    struct stat status;
    if (descriptor_ < 0) return kMissing;
    if ((*name ? fstatat(descriptor_, name, &status, AT_SYMLINK_NOFOLLOW) : fstat(descriptor_, &status)) != 0) {
      return kMissing;
    }
#ifdef __APPLE__
    const timespec written = status.st_mtimespec, changed = status.st_ctimespec;
#else
    const timespec written = status.st_mtim, changed = status.st_ctim;
#endif
    const auto nanos = [](timespec time) { return static_cast<uint64_t>(time.tv_sec) * 1000000000 + time.tv_nsec; };
    return stamp_of(
        {nanos(written), nanos(changed), static_cast<uint64_t>(status.st_size), status.st_ino, status.st_mode},
        static_cast<double>(nanos(changed) / 1000000) > fresh_ms);
  }

 private:
  int descriptor_;
};

#endif

struct Group {
  const char* path;
  size_t first;
  size_t names;
};

const char* after(const char* text) { return text + std::strlen(text) + 1; }

}  // namespace

std::vector<double> stamp_entries(const std::string& listing, double fresh_ms, const CancelFlag& cancel) {
  std::vector<Group> groups;
  size_t total = 0;
  const char* const end = listing.data() + listing.size();
  for (const char* at = listing.data(); at < end;) {
    Group group{at, total, 0};
    for (at = after(at); at < end && *at; at = after(at)) ++group.names;
    if (at < end) ++at;
    total += group.names + 1;
    groups.push_back(group);
  }

  std::vector<double> stamps(total, kMissing);
  std::atomic<size_t> next = 0;
  const size_t cores = std::clamp<size_t>(std::thread::hardware_concurrency(), 1, kMaxThreads);
  run_on_threads(std::min(cores, total / kEntriesPerThread + 1), [&] {
    for (size_t index = next++; index < groups.size(); index = next++) {
      throw_if_cancelled(cancel);
      const Group& group = groups[index];
      const Folder folder(group.path);
      stamps[group.first] = folder.stamp("", fresh_ms);
      const char* name = group.path;
      for (size_t count = 1; count <= group.names; ++count) {
        name = after(name);
        stamps[group.first + count] = folder.stamp(name, fresh_ms);
      }
    }
  });
  return stamps;
}

}  // namespace axle
