#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// What the index needs of the operating system. Paths are UTF-8.
namespace axle::index {

struct FolderEntry {
  enum class Type { file, folder, link };

  std::string name;
  Type type;
  // Of a file, changes with its contents. Of a folder, changes when another takes its place.
  uint64_t stamp;
  uint64_t size;
  // Changed so lately that it could change again within the same tick of the file system's clock.
  bool is_unsettled;
};

// Links are not followed, and devices and pipes are left out. A folder that cannot be read is empty.
std::vector<FolderEntry> list_folder(const std::string& path);

std::string join_path(std::string_view folder, std::string_view relative);
bool path_exists(const std::string& path);
// Does nothing if it cannot.
void remove_file(const std::string& path);
// The file appears whole or not at all. Makes the folder if it is missing. Throws `FileError`.
void publish_file(const std::string& folder, const std::string& name, std::string_view bytes);

// Memory straight from the system, in large pages where it offers them. Throws `std::bad_alloc`.
void* allocate_pages(size_t size);
void free_pages(void* start, size_t size);

// For the rest of the calling thread's life.
void lower_thread_priority();

class Mapping {
 public:
  // Throws `FileError`.
  explicit Mapping(const std::string& path);
  ~Mapping();
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;

  std::string_view bytes() const { return bytes_; }

 private:
  std::string_view bytes_;
};

}  // namespace axle::index
