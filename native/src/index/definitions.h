#pragma once

#include <cstdint>
#include <string_view>

#include "index/file_kind.h"

namespace axle::index {

enum class DefinitionKind : uint8_t {
  none,
  // More of something that is defined elsewhere, such as Rust's `impl`. It only starts a chunk.
  section,
  // A C macro without parameters. Headers hold millions, so these are ranked but not listed.
  constant,
  variable,
  function,
  type,
};

struct Definition {
  DefinitionKind kind = DefinitionKind::none;
  std::string_view name;
};

// What a line defines, judged by its shape alone. One set of rules serves all languages: a parser for each
// would be a hundred times slower, and a miss only costs a little rank.
Definition definition_in(std::string_view line, Syntax syntax);

std::string_view trimmed(std::string_view line);

}  // namespace axle::index
