#pragma once

#include <vector>

#include "index/classify.h"
#include "index/definitions.h"

namespace axle::index {

struct PlacedDefinition : Definition {
  uint32_t line;
};

// Lines count from 0.
struct Outline {
  std::vector<PlacedDefinition> definitions;
  // Each chunk starts where the one before it ends, so together they cover the text.
  std::vector<uint32_t> chunk_ends;
  // Where the tests start that Rust keeps at the end of a source file, or the number of lines.
  uint32_t tests_start = 0;
};

// Cuts above definitions and their comments. Short ones share a chunk, and long ones are cut at a blank line.
void outline_text(const Layout& layout, Syntax syntax, Outline& outline);

}  // namespace axle::index
