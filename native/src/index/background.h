#pragma once

#include <cstddef>
#include <functional>

namespace axle::index {

// As many as are worth starting for `items`, given how many keep one thread busy.
size_t threads_for(size_t items, size_t items_for_one);

// Runs `work` on new threads of low priority, and waits for them. Throws if one did.
// The calling thread is the host's, and could not get its priority back.
void run_in_background(size_t threads, const std::function<void()>& work);

}  // namespace axle::index
