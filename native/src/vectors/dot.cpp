#include "vectors/dot.h"

#include "processor.h"

namespace axle::vectors {
namespace {

void dot_scalar(std::span<const int8_t> query, const int8_t* rows, std::span<int32_t> out) {
  for (int32_t& sum : out) {
    sum = 0;
    for (const int8_t value : query) sum += value * *rows++;
  }
}

#ifdef AXLE_X64

// A scan waits for memory, and the processor's own prefetch stops at each page.
constexpr uintptr_t kPrefetchBytes = 4096;

void prefetch_after(const int8_t* at) {
  _mm_prefetch(reinterpret_cast<const char*>(reinterpret_cast<uintptr_t>(at) + kPrefetchBytes), _MM_HINT_T0);
}

AXLE_TARGET("avx2") int32_t sum_lanes(__m256i lanes) {
  __m128i sums = _mm_add_epi32(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1));
  sums = _mm_add_epi32(sums, _mm_unpackhi_epi64(sums, sums));
  return _mm_cvtsi128_si32(sums) + _mm_extract_epi32(sums, 1);
}

// Both kernels multiply unsigned by signed bytes, so the query's signs move over to the row.
AXLE_TARGET("avx2") void dot_avx2(std::span<const int8_t> query, const int8_t* rows, std::span<int32_t> out) {
  for (int32_t& sum : out) {
    __m256i sums = _mm256_setzero_si256();
    for (size_t at = 0; at < query.size(); at += 32, rows += 32) {
      prefetch_after(rows);
      const __m256i wanted = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(&query[at]));
      const __m256i row = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(rows));
      const __m256i pairs = _mm256_maddubs_epi16(_mm256_abs_epi8(wanted), _mm256_sign_epi8(row, wanted));
      sums = _mm256_add_epi32(sums, _mm256_madd_epi16(pairs, _mm256_set1_epi16(1)));
    }
    sum = sum_lanes(sums);
  }
}

AXLE_TARGET("avx512bw,avx512vnni")
void dot_avx512(std::span<const int8_t> query, const int8_t* rows, std::span<int32_t> out) {
  const __m512i zero = _mm512_setzero_si512();
  for (int32_t& sum : out) {
    __m512i sums = zero;
    for (size_t at = 0; at < query.size(); at += 64, rows += 64) {
      prefetch_after(rows);
      const __m512i wanted = _mm512_loadu_si512(&query[at]);
      const __m512i row = _mm512_loadu_si512(rows);
      const __m512i with_signs = _mm512_mask_sub_epi8(row, _mm512_movepi8_mask(wanted), zero, row);
      sums = _mm512_dpbusd_epi32(sums, _mm512_abs_epi8(wanted), with_signs);
    }
    sum = sum_lanes(_mm256_add_epi32(_mm512_maskz_extracti64x4_epi64(0xFF, sums, 0),
                                     _mm512_maskz_extracti64x4_epi64(0xFF, sums, 1)));
  }
}

#endif

#ifdef AXLE_NEON

void dot_neon(std::span<const int8_t> query, const int8_t* rows, std::span<int32_t> out) {
  for (int32_t& sum : out) {
    int32x4_t sums = vdupq_n_s32(0);
    for (size_t at = 0; at < query.size(); at += 16, rows += 16) {
      const int8x16_t wanted = vld1q_s8(&query[at]), row = vld1q_s8(rows);
      sums = vpadalq_s16(sums, vmlal_high_s8(vmull_s8(vget_low_s8(wanted), vget_low_s8(row)), wanted, row));
    }
    sum = vaddvq_s32(sums);
  }
}

#endif

}  // namespace

std::vector<Kernel> kernels() {
  std::vector<Kernel> usable{{"scalar", dot_scalar}};
#if defined(AXLE_X64)
  const auto [avx2, avx512] = processor_features();
  if (avx2) usable.push_back({"AVX2", dot_avx2});
  if (avx512) usable.push_back({"AVX-512", dot_avx512});
#elif defined(AXLE_NEON)
  usable.push_back({"NEON", dot_neon});
#endif
  return usable;
}

}  // namespace axle::vectors
