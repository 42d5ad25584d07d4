#pragma once

#if defined(__x86_64__) || defined(_M_X64)
#define AXLE_X64
#include <immintrin.h>
#elif defined(__aarch64__) || defined(_M_ARM64)
#define AXLE_NEON
#include <arm_neon.h>
#endif

// Lets one function use instructions that the rest of the program must not. MSVC always does.
#ifdef __GNUC__
#define AXLE_TARGET(features) __attribute__((target(features)))
#else
#define AXLE_TARGET(features)
#endif

#ifdef AXLE_X64

namespace axle {

// What the processor has, and the system saves when it switches threads.
struct ProcessorFeatures {
  bool avx2;
  // With the BW and VNNI extensions.
  bool avx512;
};

ProcessorFeatures processor_features();

}  // namespace axle

#endif
