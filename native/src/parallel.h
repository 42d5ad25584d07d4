#pragma once

#include <future>
#include <vector>

namespace axle {

// Runs `work` on `threads` threads, this one among them. Waits for all, and throws if one did.
template <typename Work>
void run_on_threads(size_t threads, const Work& work) {
  std::vector<std::future<void>> others;
  for (size_t started = 1; started < threads; ++started) others.push_back(std::async(std::launch::async, work));
  work();
  for (auto& other : others) other.get();
}

}  // namespace axle
