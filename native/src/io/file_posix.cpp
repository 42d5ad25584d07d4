#ifndef _WIN32

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "io/file.h"

namespace axle {
namespace {

const char* code_of(int error) {
  switch (error) {
    case ENOENT: return "ENOENT";
    case ENOTDIR: return "ENOTDIR";
    case EACCES: return "EACCES";
    case EPERM: return "EPERM";
    case ELOOP: return "ELOOP";
    case EMFILE: return "EMFILE";
    case ENAMETOOLONG: return "ENAMETOOLONG";
    default: return "EIO";
  }
}

FileError system_failure(const std::string& path) {
  const int error = errno;
  return {code_of(error), "Cannot read " + path + ": " + std::generic_category().message(error)};
}

void require_regular(const struct stat& status, const std::string& path) {
  if (S_ISDIR(status.st_mode)) throw FileError("EISDIR", path + " is a folder, not a file");
  if (!S_ISREG(status.st_mode)) throw FileError("EINVAL", path + " is not a regular file");
}

}  // namespace

File::File(std::string path) : path_(std::move(path)) {
  if (path_.find('\0') != std::string::npos) throw FileError("EINVAL", "A path cannot hold a NUL character");

  // Merely opening a device can act on it, so look first. Look again after, in case it was swapped.
  struct stat status {};
  if (stat(path_.c_str(), &status) != 0) throw system_failure(path_);
  require_regular(status, path_);

  descriptor_ = open(path_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (descriptor_ < 0) throw system_failure(path_);
  try {
    if (fstat(descriptor_, &status) != 0) throw system_failure(path_);
    require_regular(status, path_);
  } catch (...) {
    close(descriptor_);
    throw;
  }
  size_ = static_cast<uint64_t>(status.st_size);
}

File::~File() { close(descriptor_); }

std::span<const uint8_t> File::read(uint64_t offset, std::span<uint8_t> buffer) const {
  size_t filled = 0;
  while (filled < buffer.size()) {
    const ssize_t got =
        pread(descriptor_, buffer.data() + filled, buffer.size() - filled, static_cast<off_t>(offset + filled));
    if (got == 0) break;
    if (got > 0) {
      filled += static_cast<size_t>(got);
    } else if (errno != EINTR) {
      throw system_failure(path_);
    }
  }
  return buffer.first(filled);
}

}  // namespace axle

#endif
