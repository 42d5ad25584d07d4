#include "processor.h"

#ifdef AXLE_X64

#include <cstdint>

#ifdef _MSC_VER
#include <intrin.h>
#else
#include <cpuid.h>
#endif

// Not `__builtin_cpu_supports`, whose table is missing from the runtime library of zig.
namespace axle {
namespace {

struct Registers {
  uint32_t a, b, c, d;
};

Registers identify(uint32_t leaf) {
  Registers registers{};
#ifdef _MSC_VER
  __cpuidex(reinterpret_cast<int*>(&registers), static_cast<int>(leaf), 0);
#else
  __cpuid_count(leaf, 0, registers.a, registers.b, registers.c, registers.d);
#endif
  return registers;
}

AXLE_TARGET("xsave") uint64_t saved_registers() { return static_cast<uint64_t>(_xgetbv(0)); }

bool has_all(uint64_t bits, uint64_t wanted) { return (bits & wanted) == wanted; }

}  // namespace

ProcessorFeatures processor_features() {
  constexpr uint32_t kOsXsave = 1 << 27, kAvx2 = 1 << 5, kAvx512Bw = 1 << 30, kAvx512Vnni = 1 << 11;
  constexpr uint64_t kSaves256Bits = 0x06, kSaves512Bits = 0xE6;
  if (identify(0).a < 7 || !has_all(identify(1).c, kOsXsave)) return {false, false};

  const uint64_t saved = saved_registers();
  const Registers extended = identify(7);
  return {has_all(saved, kSaves256Bits) && has_all(extended.b, kAvx2),
          has_all(saved, kSaves512Bits) && has_all(extended.b, kAvx512Bw) && has_all(extended.c, kAvx512Vnni)};
}

}  // namespace axle

#endif
