#include "lines/newlines.h"

#include <algorithm>
#include <bit>

#include "processor.h"

namespace axle {
namespace {

size_t width_of(Unit unit) { return unit == Unit::byte ? 1 : 2; }

bool is_newline(const uint8_t* at, Unit unit) {
  if (unit == Unit::byte) return at[0] == '\n';
  return unit == Unit::utf16le ? at[0] == '\n' && at[1] == 0 : at[0] == 0 && at[1] == '\n';
}

#if defined(AXLE_X64) || defined(AXLE_NEON)

static_assert(std::endian::native == std::endian::little);

// Both kernels tally matching bytes in 8-bit lanes, which must be summed before they overflow.
constexpr size_t kRoundsPerSum = 255;

uint16_t lane_pattern(Unit unit) {
  if (unit == Unit::byte) return 0x0A0A;
  return unit == Unit::utf16le ? 0x000A : 0x0A00;
}

#endif

#ifdef AXLE_X64

AXLE_TARGET("avx2") size_t count_avx2(Bytes text, Unit unit) {
  const __m256i pattern = _mm256_set1_epi16(static_cast<short>(lane_pattern(unit)));
  const __m256i zero = _mm256_setzero_si256();
  size_t matching_bytes = 0;

  while (const size_t rounds = std::min(text.size() / 32, kRoundsPerSum)) {
    __m256i tally = zero;
    for (size_t round = 0; round < rounds; ++round) {
      const __m256i block = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(text.data() + round * 32));
      const __m256i equal =
          unit == Unit::byte ? _mm256_cmpeq_epi8(block, pattern) : _mm256_cmpeq_epi16(block, pattern);
      tally = _mm256_sub_epi8(tally, equal);
    }
    alignas(32) uint64_t sums[4];
    _mm256_store_si256(reinterpret_cast<__m256i*>(sums), _mm256_sad_epu8(tally, zero));
    matching_bytes += sums[0] + sums[1] + sums[2] + sums[3];
    text = text.subspan(rounds * 32);
  }
  return matching_bytes / width_of(unit) + count_newlines_scalar(text, unit);
}

#endif

#ifdef AXLE_NEON

size_t count_neon(Bytes text, Unit unit) {
  const uint16x8_t pattern = vdupq_n_u16(lane_pattern(unit));
  size_t matching_bytes = 0;

  while (const size_t rounds = std::min(text.size() / 16, kRoundsPerSum)) {
    uint8x16_t tally = vdupq_n_u8(0);
    for (size_t round = 0; round < rounds; ++round) {
      const uint8x16_t block = vld1q_u8(text.data() + round * 16);
      const uint8x16_t equal = unit == Unit::byte
                                   ? vceqq_u8(block, vreinterpretq_u8_u16(pattern))
                                   : vreinterpretq_u8_u16(vceqq_u16(vreinterpretq_u16_u8(block), pattern));
      tally = vsubq_u8(tally, equal);
    }
    matching_bytes += vaddlvq_u8(tally);
    text = text.subspan(rounds * 16);
  }
  return matching_bytes / width_of(unit) + count_newlines_scalar(text, unit);
}

#endif

}  // namespace

size_t count_newlines_scalar(Bytes text, Unit unit) {
  const size_t width = width_of(unit);
  size_t count = 0;
  for (size_t at = 0; at + width <= text.size(); at += width) count += is_newline(&text[at], unit);
  return count;
}

size_t count_newlines(Bytes text, Unit unit) {
#if defined(AXLE_X64)
  static const auto best = processor_features().avx2 ? count_avx2 : count_newlines_scalar;
  return best(text, unit);
#elif defined(AXLE_NEON)
  return count_neon(text, unit);  // Every arm64 processor has NEON.
#else
  return count_newlines_scalar(text, unit);
#endif
}

size_t skip_newlines(Bytes text, Unit unit, uint64_t n) {
  const size_t width = width_of(unit);
  for (size_t at = 0; at + width <= text.size(); at += width) {
    if (is_newline(&text[at], unit) && --n == 0) return at + width;
  }
  return text.size();
}

bool ends_with_newline(Bytes text, Unit unit) {
  const size_t width = width_of(unit);
  return !text.empty() && text.size() % width == 0 && is_newline(&text[text.size() - width], unit);
}

}  // namespace axle
