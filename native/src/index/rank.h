#pragma once

#include <string>

#include "index/retrieve.h"

namespace axle::index {

struct Hit {
  std::string path;
  uint32_t first_line, last_line;
  float score;
};

// The best chunks for a question or a name, best first.
std::vector<Hit> rank(std::span<const Source> sources, std::string_view text, size_t limit);

}  // namespace axle::index
