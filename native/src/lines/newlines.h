#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace axle {

// The code unit of a text. `byte` serves UTF-8 and every legacy encoding, where 0x0A is only ever a line feed.
enum class Unit { byte, utf16le, utf16be };

using Bytes = std::span<const uint8_t>;

// In all of these, `text` starts on a unit, and half a unit at its end is not a line feed.

// Uses the best vector instructions that this processor has.
size_t count_newlines(Bytes text, Unit unit);
size_t count_newlines_scalar(Bytes text, Unit unit);

// The offset just past line feed number `n` (from 1), or the size of `text` if it has fewer.
size_t skip_newlines(Bytes text, Unit unit, uint64_t n);

bool ends_with_newline(Bytes text, Unit unit);

}  // namespace axle
