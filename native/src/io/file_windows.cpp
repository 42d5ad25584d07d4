#ifdef _WIN32

#include <windows.h>

#include <filesystem>
#include <system_error>

#include "io/file.h"

namespace axle {
namespace {

const char* code_of(DWORD error) {
  switch (error) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_NAME: return "ENOENT";
    case ERROR_ACCESS_DENIED: return "EPERM";
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION: return "EBUSY";
    default: return "EIO";
  }
}

FileError system_failure(const std::string& path) {
  const DWORD error = GetLastError();
  return {code_of(error), "Cannot read " + path + ": " + std::system_category().message(static_cast<int>(error))};
}

}  // namespace

File::File(std::string path) : path_(std::move(path)) {
  if (path_.find('\0') != std::string::npos) throw FileError("EINVAL", "A path cannot hold a NUL character");

  const std::filesystem::path wide(std::u8string(path_.begin(), path_.end()));
  handle_ = CreateFileW(wide.c_str(), GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                        nullptr, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, nullptr);
  if (handle_ == INVALID_HANDLE_VALUE) throw system_failure(path_);
  try {
    if (GetFileType(handle_) != FILE_TYPE_DISK) throw FileError("EINVAL", path_ + " is not a regular file");
    BY_HANDLE_FILE_INFORMATION status{};
    if (!GetFileInformationByHandle(handle_, &status)) throw system_failure(path_);
    if (status.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) {
      throw FileError("EISDIR", path_ + " is a folder, not a file");
    }
    size_ = (uint64_t{status.nFileSizeHigh} << 32) | status.nFileSizeLow;
  } catch (...) {
    CloseHandle(handle_);
    throw;
  }
}

File::~File() { CloseHandle(handle_); }

std::span<const uint8_t> File::read(uint64_t offset, std::span<uint8_t> buffer) const {
  size_t filled = 0;
  while (filled < buffer.size()) {
    OVERLAPPED position{};
    position.Offset = static_cast<DWORD>(offset + filled);
    position.OffsetHigh = static_cast<DWORD>((offset + filled) >> 32);
    DWORD got = 0;
    const auto wanted = static_cast<DWORD>(buffer.size() - filled);
    if (!ReadFile(handle_, buffer.data() + filled, wanted, &got, &position) && GetLastError() != ERROR_HANDLE_EOF) {
      throw system_failure(path_);
    }
    if (got == 0) break;
    filled += got;
  }
  return buffer.first(filled);
}

}  // namespace axle

#endif
