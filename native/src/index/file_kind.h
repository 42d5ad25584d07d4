#pragma once

#include <cstdint>
#include <string_view>

// What a path says of its file. Paths start at the root, and have `/` between names.
namespace axle::index {

enum class Syntax : uint8_t {
  code,
  // Defines nothing on an indented line, which saves looking at most lines.
  plain_c,
  // Haskell and its kin, which define with `name ::` and `let`.
  functional,
  prose,
  data,
};

enum class Role : uint8_t { source, facade, test, example, docs, data, borrowed, count };

Syntax syntax_of(std::string_view path);
Role role_of(std::string_view path);

// The name that a file goes by: without its extension, and its folder's for "mod.rs" or "index.ts".
std::string_view title_of(std::string_view path);
std::string_view folder_of(std::string_view path);

}  // namespace axle::index
