#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

// These hashes are stored. Changing one needs a new `kFormatVersion`.
namespace axle::index {

static_assert(std::endian::native == std::endian::little);

inline uint64_t mix(uint64_t state, uint64_t value) {
  state = (state ^ value) * 0x9E3779B97F4A7C15;
  state = (state ^ (state >> 32)) * 0xD6E8FEB86659FD93;
  return state ^ (state >> 29);
}

inline uint64_t load8(const char* at) {
  uint64_t value;
  std::memcpy(&value, at, 8);
  return value;
}

// Bytes that must be readable after a word for `hash_padded`.
constexpr size_t kPadding = 16;

// Reads past the end of `word`, so that nearly all words are hashed without a branch on their length.
inline uint64_t hash_padded(std::string_view word) {
  static constexpr uint64_t kOnes[] = {~uint64_t{0}, ~uint64_t{0}, 0, 0};
  uint64_t state = word.size() << 56;
  for (; word.size() > kPadding; word.remove_prefix(kPadding)) {
    state = mix(mix(state, load8(word.data())), load8(word.data() + 8));
  }
  const char* mask = reinterpret_cast<const char*>(kOnes) + kPadding - word.size();
  return mix(mix(state, load8(word.data()) & load8(mask)), load8(word.data() + 8) & load8(mask + 8));
}

inline uint64_t hash_bytes(std::string_view bytes, uint64_t seed = 0) {
  uint64_t state = mix(seed, bytes.size());
  if (bytes.size() >= 32) {
    uint64_t lanes[4] = {1, 2, 3, 4};
    for (; bytes.size() >= 32; bytes.remove_prefix(32)) {
      for (size_t lane = 0; lane < 4; ++lane) lanes[lane] = mix(lanes[lane], load8(bytes.data() + lane * 8));
    }
    for (const uint64_t lane : lanes) state = mix(state, lane);
  }
  for (; bytes.size() >= 8; bytes.remove_prefix(8)) state = mix(state, load8(bytes.data()));

  uint64_t tail = 0;
  for (const char byte : bytes) tail = tail << 8 | static_cast<uint8_t>(byte);
  return mix(state, tail);
}

}  // namespace axle::index
