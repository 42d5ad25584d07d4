#include "index/chunks.h"

namespace axle::index {
namespace {

constexpr uint32_t kFewestLines = 16;
constexpr uint32_t kMostLines = 64;
constexpr uint32_t kMostBytes = 6000;

std::string_view line_at(const Layout& layout, uint32_t line) {
  return trimmed(layout.lines(line, line + 1));
}

bool is_comment_or_attribute(std::string_view line) {
  if (line.empty() || line.starts_with("#define")) return false;
  return std::string_view("/*#@[").find(line.front()) != line.npos || line.starts_with("--") ||
         line.starts_with("template");
}

// Adds the chunks from the end of the last one up to `end`.
void cut_up_to(const Layout& layout, uint32_t end, std::vector<uint32_t>& ends) {
  uint32_t start = ends.empty() ? 0 : ends.back();
  while (start < end) {
    uint32_t cut = end;
    if (end - start > kMostLines) {
      const uint32_t latest = std::min(start + kMostLines, end - kFewestLines);
      for (cut = latest; cut > start + kMostLines / 2 && !line_at(layout, cut - 1).empty();) --cut;
      if (cut == start + kMostLines / 2) cut = latest;
    }
    while (cut > start + 1 && layout.lines(start, cut).size() > kMostBytes) cut = start + (cut - start) / 2;
    ends.push_back(cut);
    start = cut;
  }
}

}  // namespace

void outline_text(const Layout& layout, Syntax syntax, Outline& outline) {
  const auto lines = static_cast<uint32_t>(layout.line_count());
  outline.definitions.clear();
  outline.chunk_ends.clear();
  outline.tests_start = lines;

  uint32_t start = 0;
  bool in_docstring = false;
  for (uint32_t line = 0; line < lines; ++line) {
    const std::string_view text = layout.lines(line, line + 1);
    if (syntax == Syntax::code) {
      // The examples in a Python or Elixir docstring look like definitions.
      const size_t quotes = text.find(R"(""")");
      if (quotes != text.npos && text.rfind(R"(""")") == quotes) in_docstring = !in_docstring;
      if (in_docstring) continue;
    }

    const Definition found = definition_in(text, syntax);
    if (found.kind == DefinitionKind::none) continue;
    if (found.kind != DefinitionKind::section) outline.definitions.push_back({found, line});
    if (found.kind == DefinitionKind::constant) continue;

    const bool starts_tests = text.starts_with("mod test") && trimmed(text).ends_with('{');
    if (starts_tests) outline.tests_start = line;
    if (line - start < kFewestLines && !starts_tests) continue;

    uint32_t top = line;
    while (syntax != Syntax::prose && top > start && is_comment_or_attribute(line_at(layout, top - 1))) --top;
    if (starts_tests) outline.tests_start = top;
    if (top - start < kFewestLines && !starts_tests) continue;
    cut_up_to(layout, top, outline.chunk_ends);
    start = top;
  }
  cut_up_to(layout, lines, outline.chunk_ends);
}

}  // namespace axle::index
