#ifndef _WIN32

#include <dirent.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <ctime>
#include <memory>
#include <system_error>

#include "index/hash.h"
#include "index/system.h"
#include "io/file.h"

#ifdef __APPLE__
#include <pthread/qos.h>
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

namespace axle::index {
namespace {

constexpr int64_t kSecond = 1'000'000'000;
constexpr size_t kLargePage = 2 * 1024 * 1024;

size_t in_large_pages(size_t size) { return (size + kLargePage - 1) / kLargePage * kLargePage; }

uint64_t nanoseconds(const timespec& time) {
  return static_cast<uint64_t>(time.tv_sec) * kSecond + static_cast<uint64_t>(time.tv_nsec);
}

FolderEntry entry_of(const char* name, const struct stat& status, uint64_t now) {
  if (S_ISDIR(status.st_mode)) return {name, FolderEntry::Type::folder, mix(0, status.st_ino), 0, false};

  // The time of change moves even when a tool puts the time of modification back.
  const auto size = static_cast<uint64_t>(status.st_size);
  const uint64_t stamp = mix(mix(mix(0, size), nanoseconds(status.st_mtim)), nanoseconds(status.st_ctim));
  const int64_t tick = status.st_ctim.tv_nsec == 0 ? 2 * kSecond : kSecond / 50;
  const auto age = static_cast<int64_t>(now - nanoseconds(status.st_ctim));
  const auto type = S_ISLNK(status.st_mode) ? FolderEntry::Type::link : FolderEntry::Type::file;
  return {name, type, stamp, size, age > -tick && age < tick};
}

FileError failure(const char* action, const std::string& path) {
  const int error = errno;
  return {"EIO",
          std::string("Cannot ") + action + " " + path + ": " + std::generic_category().message(error)};
}

struct Descriptor {
  const int number;
  ~Descriptor() {
    if (number >= 0) close(number);
  }
};

void make_folders(const std::string& path) {
  for (size_t end = 0; end != path.npos;) {
    end = path.find('/', end + 1);
    mkdir(path.substr(0, end).c_str(), 0700);
  }
}

}  // namespace

std::vector<FolderEntry> list_folder(const std::string& path) {
  std::vector<FolderEntry> entries;
  const int descriptor = open(path.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  if (descriptor < 0) return entries;
  const auto close_folder = [](DIR* open_folder) { closedir(open_folder); };
  const std::unique_ptr<DIR, decltype(close_folder)> folder(fdopendir(descriptor), close_folder);
  if (!folder) return close(descriptor), entries;

  timespec now{};
  clock_gettime(CLOCK_REALTIME, &now);
  while (const dirent* found = readdir(folder.get())) {
    const std::string_view name = found->d_name;
    struct stat status{};
    if (name == "." || name == ".." || fstatat(descriptor, found->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0)
      continue;
    if (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode) || S_ISLNK(status.st_mode)) {
      entries.push_back(entry_of(found->d_name, status, nanoseconds(now)));
    }
  }
  return entries;
}

std::string join_path(std::string_view folder, std::string_view relative) {
  std::string path(folder);
  if (!relative.empty()) path.append("/").append(relative);
  return path;
}

bool path_exists(const std::string& path) { return access(path.c_str(), F_OK) == 0; }

void remove_file(const std::string& path) { unlink(path.c_str()); }

void publish_file(const std::string& folder, const std::string& name, std::string_view bytes) {
  if (!path_exists(folder)) make_folders(folder);
  const std::string path = join_path(folder, name);
  const std::string draft = path + ".draft";
  try {
    const Descriptor file{open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600)};
    if (file.number < 0) throw failure("write the search index in", folder);
    while (!bytes.empty()) {
      const ssize_t written = write(file.number, bytes.data(), bytes.size());
      if (written < 0 && errno != EINTR) throw failure("write the search index in", folder);
      if (written > 0) bytes.remove_prefix(static_cast<size_t>(written));
    }
    // There is no fsync: what a power cut spoils fails its checksum, and is built again.
    if (std::rename(draft.c_str(), path.c_str()) != 0) throw failure("write the search index in", folder);
  } catch (...) {
    remove_file(draft);
    throw;
  }
}

void* allocate_pages(size_t size) {
  // One page too many, so that the block can start on a page's edge. The rest is given back.
  size = in_large_pages(size);
  void* const block = mmap(nullptr, size + kLargePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();
  const size_t before = -reinterpret_cast<uintptr_t>(block) % kLargePage;
  char* const start = static_cast<char*>(block) + before;
  if (before > 0) munmap(block, before);
  munmap(start + size, kLargePage - before);
#ifdef MADV_HUGEPAGE
  madvise(start, size, MADV_HUGEPAGE);
#endif
  return start;
}

void free_pages(void* start, size_t size) { munmap(start, in_large_pages(size)); }

void lower_thread_priority() {
#if defined(__APPLE__)
  pthread_set_qos_class_self_np(QOS_CLASS_UTILITY, 0);
#elif defined(__linux__)
  // On Linux, each thread has a nice value of its own.
  setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + 5);
#endif
}

Mapping::Mapping(const std::string& path) {
  const Descriptor file{open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)};
  struct stat status{};
  if (file.number < 0 || fstat(file.number, &status) != 0) throw failure("open", path);
  if (status.st_size == 0) return;

  const auto size = static_cast<size_t>(status.st_size);
  const void* start = mmap(nullptr, size, PROT_READ, MAP_SHARED, file.number, 0);
  if (start == MAP_FAILED) throw failure("map", path);
  bytes_ = {static_cast<const char*>(start), size};
}

Mapping::~Mapping() {
  if (!bytes_.empty()) munmap(const_cast<char*>(bytes_.data()), bytes_.size());
}

}  // namespace axle::index

#endif
