#pragma once

#include <algorithm>
#include <cstdint>

#include "index/large_vector.h"

namespace axle::index {

inline void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
  __builtin_prefetch(address);
#endif
}

// A map whose keys are hashes already. It lies in one block, so a look-up costs one cache miss at most.
template <typename Value>
class HashTable {
 public:
  // The value for `hash`, and whether it was just added. The reference lasts until the next call.
  std::pair<Value&, bool> find_or_add(uint64_t hash) {
    Slot* slot = &slot_of(hash | 1);
    if (slot->key != 0) return {slot->value, false};

    if (++size_ * 2 > slots_.size()) {
      grow();
      slot = &slot_of(hash | 1);
    }
    slot->key = hash | 1;
    return {slot->value, true};
  }

  void expect(uint64_t hash) const { prefetch(&slots_[hash >> shift_]); }

  void clear() {
    std::fill(slots_.begin(), slots_.end(), Slot{});
    size_ = 0;
  }

 private:
  struct Slot {
    uint64_t key = 0;
    Value value{};
  };

  Slot& slot_of(uint64_t key) {
    size_t at = key >> shift_;
    while (slots_[at].key != key && slots_[at].key != 0) at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  }

  void grow() {
    LargeVector<Slot> old(slots_.size() * 2);
    old.swap(slots_);
    --shift_;
    for (const Slot& slot : old) {
      if (slot.key != 0) slot_of(slot.key) = slot;
    }
  }

  LargeVector<Slot> slots_ = LargeVector<Slot>(1024);
  int shift_ = 64 - 10;
  size_t size_ = 0;
};

}  // namespace axle::index
