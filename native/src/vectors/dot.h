#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace axle::vectors {

// Vectors are padded with zeros to a multiple of this, so that no kernel has a tail.
constexpr size_t kLanes = 64;

// Writes the dot product of `query` with each of `out.size()` rows, which are as long as it and follow
// each other. No value may be -128.
using DotRows = void (*)(std::span<const int8_t> query, const int8_t* rows, std::span<int32_t> out);

struct Kernel {
  const char* name;
  DotRows run;
};

// Those that this processor can run, from the scalar one to the fastest.
std::vector<Kernel> kernels();

}  // namespace axle::vectors
