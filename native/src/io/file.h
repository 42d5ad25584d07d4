#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>

namespace axle {

// `code` is the name that Node gives the same fault, such as "ENOENT".
struct FileError : std::runtime_error {
  FileError(const char* code, const std::string& message) : std::runtime_error(message), code(code) {}
  const char* code;
};

// A regular file that many threads may read at once. It is read, not mapped: touching a mapping
// of a file that has shrunk kills the process.
class File {
 public:
  // `path` is UTF-8. Folders, pipes and devices are refused, without waiting on them.
  explicit File(std::string path);
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  // The size when the file was opened.
  uint64_t size() const { return size_; }

  // The part of `buffer` that was filled, which is short only at the end of the file.
  std::span<const uint8_t> read(uint64_t offset, std::span<uint8_t> buffer) const;

 private:
  std::string path_;
  uint64_t size_ = 0;
#ifdef _WIN32
  void* handle_;
#else
  int descriptor_;
#endif
};

}  // namespace axle
