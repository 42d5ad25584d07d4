#pragma once

#include <atomic>
#include <stdexcept>

namespace axle {

// Set from any thread to ask a job to stop.
using CancelFlag = std::atomic<bool>;

struct Cancelled : std::runtime_error {
  Cancelled() : std::runtime_error("The job was cancelled") {}
};

inline void throw_if_cancelled(const CancelFlag& flag) {
  if (flag.load(std::memory_order_relaxed)) throw Cancelled();
}

}  // namespace axle
