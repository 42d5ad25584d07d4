#include "index/classify.h"

#include <bit>
#include <cstring>

#include "index/ascii.h"

#if defined(__x86_64__) || defined(_M_X64)
#define AXLE_CLASSIFY_SSE2
#include <emmintrin.h>
#elif defined(__aarch64__) || defined(_M_ARM64)
#define AXLE_CLASSIFY_NEON
#include <arm_neon.h>
#endif

namespace axle::index {

BlockMasks classify_block_scalar(const char* block) {
  BlockMasks masks;
  for (size_t at = 0; at < kBlockBytes; ++at) {
    masks.word |= uint64_t{is_word_byte(block[at])} << at;
    masks.newline |= uint64_t{block[at] == '\n'} << at;
    masks.high |= uint64_t{is_high(block[at])} << at;
  }
  return masks;
}

#if defined(AXLE_CLASSIFY_SSE2)

BlockMasks classify_block(const char* block) {
  const auto between = [](__m128i bytes, char low, char high) {
    return _mm_and_si128(_mm_cmpgt_epi8(bytes, _mm_set1_epi8(static_cast<char>(low - 1))),
                         _mm_cmplt_epi8(bytes, _mm_set1_epi8(static_cast<char>(high + 1))));
  };
  const auto bits = [](__m128i lanes) { return static_cast<uint64_t>(_mm_movemask_epi8(lanes)); };

  BlockMasks masks;
  for (size_t at = 0; at < kBlockBytes; at += 16) {
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(block + at));
    const __m128i letter = between(_mm_or_si128(bytes, _mm_set1_epi8(0x20)), 'a', 'z');
    const __m128i other = _mm_or_si128(between(bytes, '0', '9'), _mm_cmpeq_epi8(bytes, _mm_set1_epi8('_')));
    masks.word |= bits(_mm_or_si128(_mm_or_si128(letter, other), bytes)) << at;
    masks.newline |= bits(_mm_cmpeq_epi8(bytes, _mm_set1_epi8('\n'))) << at;
    masks.high |= bits(bytes) << at;
  }
  return masks;
}

#elif defined(AXLE_CLASSIFY_NEON)

BlockMasks classify_block(const char* block) {
  const auto between = [](uint8x16_t bytes, uint8_t low, uint8_t high) {
    return vandq_u8(vcgeq_u8(bytes, vdupq_n_u8(low)), vcleq_u8(bytes, vdupq_n_u8(high)));
  };
  const auto bits = [](uint8x16_t lanes) {
    const uint8x16_t placed = vandq_u8(lanes, vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201)));
    return uint64_t{vaddv_u8(vget_low_u8(placed))} | uint64_t{vaddv_u8(vget_high_u8(placed))} << 8;
  };

  BlockMasks masks;
  for (size_t at = 0; at < kBlockBytes; at += 16) {
    const uint8x16_t bytes = vld1q_u8(reinterpret_cast<const uint8_t*>(block + at));
    const uint8x16_t high = vcgeq_u8(bytes, vdupq_n_u8(0x80));
    const uint8x16_t letter = between(vorrq_u8(bytes, vdupq_n_u8(0x20)), 'a', 'z');
    const uint8x16_t other = vorrq_u8(between(bytes, '0', '9'), vceqq_u8(bytes, vdupq_n_u8('_')));
    masks.word |= bits(vorrq_u8(vorrq_u8(letter, other), high)) << at;
    masks.newline |= bits(vceqq_u8(bytes, vdupq_n_u8('\n'))) << at;
    masks.high |= bits(high) << at;
  }
  return masks;
}

#else

BlockMasks classify_block(const char* block) { return classify_block_scalar(block); }

#endif

void Layout::scan(std::string_view text) {
  text_ = text;
  if (edges_.size() < text.size() + kBlockBytes) edges_.resize(text.size() + kBlockBytes);
  line_starts_.assign(1, 0);

  uint32_t* edge = edges_.data();
  uint64_t in_word = 0;
  uint64_t high = 0;

  // The last block is padded with zeros and may be all zeros, so every word ends.
  for (uint32_t at = 0; at <= text.size(); at += kBlockBytes) {
    BlockMasks masks;
    if (at + kBlockBytes <= text.size()) {
      masks = classify_block(text.data() + at);
    } else {
      char last[kBlockBytes] = {};
      text.copy(last, kBlockBytes, at);
      masks = classify_block(last);
    }

    for (uint64_t changes = masks.word ^ (masks.word << 1 | in_word); changes; changes &= changes - 1) {
      *edge++ = at + static_cast<uint32_t>(std::countr_zero(changes));
    }
    for (uint64_t ends = masks.newline; ends; ends &= ends - 1) {
      line_starts_.push_back(at + static_cast<uint32_t>(std::countr_zero(ends)) + 1);
    }
    in_word = masks.word >> 63;
    high |= masks.high;
  }

  if (line_starts_.back() != text.size()) line_starts_.push_back(static_cast<uint32_t>(text.size()));
  edge_count_ = static_cast<size_t>(edge - edges_.data());
  is_ascii_ = high == 0;
}

}  // namespace axle::index
