#ifdef _WIN32

#include <windows.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "index/hash.h"
#include "index/system.h"
#include "io/file.h"

namespace axle::index {
namespace {

// In units of 100 ns.
constexpr int64_t kSecond = 10'000'000;
// FILE_ATTRIBUTE_RECALL_ON_DATA_ACCESS, which older headers lack.
constexpr DWORD kInCloud = 0x00400000;

std::filesystem::path wide(const std::string& path) { return std::u8string(path.begin(), path.end()); }

// Empty for a name that is not valid UTF-16.
std::string narrow(const wchar_t* name) {
  char text[MAX_PATH * 3];
  const int size =
      WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, name, -1, text, sizeof text, nullptr, nullptr);
  return size > 0 ? text : "";
}

uint64_t ticks(FILETIME time) { return uint64_t{time.dwHighDateTime} << 32 | time.dwLowDateTime; }

FolderEntry entry_of(std::string name, const WIN32_FIND_DATAW& data, uint64_t now) {
  // Other reparse points, such as OneDrive's, are ordinary files and folders.
  const bool is_link =
      (data.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) && IsReparseTagNameSurrogate(data.dwReserved0);
  if (!is_link && (data.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY)) {
    return {std::move(name), FolderEntry::Type::folder, mix(0, ticks(data.ftCreationTime)), 0, false};
  }

  const uint64_t size = uint64_t{data.nFileSizeHigh} << 32 | data.nFileSizeLow;
  const uint64_t written = ticks(data.ftLastWriteTime);
  const int64_t tick = written % kSecond == 0 ? 2 * kSecond : kSecond / 25;
  const auto age = static_cast<int64_t>(now - written);
  return {std::move(name), is_link ? FolderEntry::Type::link : FolderEntry::Type::file,
          mix(mix(mix(0, size), written), ticks(data.ftCreationTime)), size, age > -tick && age < tick};
}

FileError failure(const char* action, const std::string& path) {
  const auto error = static_cast<int>(GetLastError());
  return {"EIO", std::string("Cannot ") + action + " " + path + ": " + std::system_category().message(error)};
}

struct Handle {
  const HANDLE value;
  bool is_open() const { return value != nullptr && value != INVALID_HANDLE_VALUE; }
  ~Handle() {
    if (is_open()) CloseHandle(value);
  }
};

}  // namespace

std::vector<FolderEntry> list_folder(const std::string& path) {
  std::vector<FolderEntry> entries;
  WIN32_FIND_DATAW data;
  const HANDLE search = FindFirstFileExW(wide(join_path(path, "*")).c_str(), FindExInfoBasic, &data,
                                         FindExSearchNameMatch, nullptr, FIND_FIRST_EX_LARGE_FETCH);
  if (search == INVALID_HANDLE_VALUE) return entries;

  FILETIME now;
  GetSystemTimeAsFileTime(&now);
  do {
    std::string name = narrow(data.cFileName);
    // Reading a file that lives in the cloud would download it.
    const bool is_here = !(data.dwFileAttributes & (FILE_ATTRIBUTE_OFFLINE | kInCloud));
    if (is_here && !name.empty() && name != "." && name != "..") {
      entries.push_back(entry_of(std::move(name), data, ticks(now)));
    }
  } while (FindNextFileW(search, &data));
  FindClose(search);
  return entries;
}

std::string join_path(std::string_view folder, std::string_view relative) {
  std::string path(folder);
  if (!relative.empty()) path.append(path.ends_with('\\') ? "" : "\\").append(relative);
  // A long path, which starts with two backslashes and a question mark, takes no forward slash.
  std::replace(path.begin(), path.end(), '/', '\\');
  return path;
}

bool path_exists(const std::string& path) {
  return GetFileAttributesW(wide(path).c_str()) != INVALID_FILE_ATTRIBUTES;
}

void remove_file(const std::string& path) { DeleteFileW(wide(path).c_str()); }

void publish_file(const std::string& folder, const std::string& name, std::string_view bytes) {
  std::error_code ignored;
  std::filesystem::create_directories(wide(folder), ignored);
  const std::string path = join_path(folder, name);
  const std::string draft = path + ".draft";

  std::ofstream file(wide(draft), std::ios::binary);
  file.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  file.close();
  if (!file || !MoveFileW(wide(draft).c_str(), wide(path).c_str())) {
    const FileError error = failure("write the search index in", folder);
    remove_file(draft);
    throw error;
  }
}

// Large pages need a privilege that users do not have.
void* allocate_pages(size_t size) { return ::operator new(size); }
void free_pages(void* start, size_t) { ::operator delete(start); }

void lower_thread_priority() { SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_BELOW_NORMAL); }

Mapping::Mapping(const std::string& path) {
  const Handle file{CreateFileW(wide(path).c_str(), GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_DELETE,
                                nullptr, OPEN_EXISTING, FILE_ATTRIBUTE_NORMAL, nullptr)};
  LARGE_INTEGER size{};
  if (!file.is_open() || !GetFileSizeEx(file.value, &size)) throw failure("open", path);
  if (size.QuadPart == 0) return;

  const Handle mapping{CreateFileMappingW(file.value, nullptr, PAGE_READONLY, 0, 0, nullptr)};
  const void* start = mapping.is_open() ? MapViewOfFile(mapping.value, FILE_MAP_READ, 0, 0, 0) : nullptr;
  if (!start) throw failure("map", path);
  bytes_ = {static_cast<const char*>(start), static_cast<size_t>(size.QuadPart)};
}

Mapping::~Mapping() {
  if (!bytes_.empty()) UnmapViewOfFile(bytes_.data());
}

}  // namespace axle::index

#endif
