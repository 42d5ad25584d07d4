#pragma once

#include <new>
#include <vector>

#include "index/system.h"

namespace axle::index {

// Puts large blocks in large pages. Tables that are read at random otherwise spend much of their time
// waiting for addresses to be translated.
template <typename Item>
struct LargePageAllocator {
  using value_type = Item;

  LargePageAllocator() = default;
  template <typename Other>
  LargePageAllocator(const LargePageAllocator<Other>&) {}
  bool operator==(const LargePageAllocator&) const = default;

  Item* allocate(size_t count) {
    const size_t size = count * sizeof(Item);
    return static_cast<Item*>(size < kSmallest ? ::operator new(size) : allocate_pages(size));
  }

  void deallocate(Item* items, size_t count) {
    const size_t size = count * sizeof(Item);
    size < kSmallest ? ::operator delete(items) : free_pages(items, size);
  }

  static constexpr size_t kSmallest = 512 * 1024;
};

template <typename Item>
using LargeVector = std::vector<Item, LargePageAllocator<Item>>;

}  // namespace axle::index
