#include "index/background.h"

#include <algorithm>

#include "index/system.h"
#include "parallel.h"

namespace axle::index {

size_t threads_for(size_t items, size_t items_for_one) {
  constexpr size_t kMostThreads = 6;
  static const size_t cores = std::max(1u, std::thread::hardware_concurrency());
  return std::min({items / items_for_one + 1, cores, kMostThreads});
}

void run_in_background(size_t threads, const std::function<void()>& work) {
  std::async(std::launch::async, [&] {
    run_on_threads(threads, [&] {
      lower_thread_priority();
      work();
    });
  }).get();
}

}  // namespace axle::index
