#pragma once

#include <string>
#include <vector>

namespace axle::index {

// Tells which folders changed. It has no thread: the kernel queues events as the changes happen, and
// they are read when someone asks. So it costs nothing when idle, and is never behind.
// Only Linux offers that. Elsewhere nothing can be watched, and the caller has to look for itself.
class Watcher {
 public:
  static constexpr int kNone = -1;

  // Takes at most `most` watches, and a quarter of what the system allows the user: editors need them too.
  explicit Watcher(size_t most);
  ~Watcher();
  Watcher(const Watcher&) = delete;
  Watcher& operator=(const Watcher&) = delete;

  size_t capacity() const { return capacity_; }

  // The same folder gives the same number. `kNone` if changes to it might go unreported.
  int watch(const std::string& folder);
  void unwatch(int watch);

  // Adds the watches that saw a change since the last call. Returns false if some events were lost.
  bool take_changes(std::vector<int>& watches);

 private:
  [[maybe_unused]] int descriptor_ = -1;
  size_t capacity_ = 0;
};

}  // namespace axle::index
