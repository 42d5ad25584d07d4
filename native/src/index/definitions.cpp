#include "index/definitions.h"

#include <array>

#include "index/ascii.h"

namespace axle::index {
namespace {

using Kind = DefinitionKind;

constexpr size_t kDeepestIndent = 12;
constexpr size_t kLongestLine = 400;

enum class Keyword : uint8_t { none, statement, modifier, function, type, variable, section };

// A small open hash table, since the first word of nearly every line is looked up.
class Keywords {
 public:
  constexpr Keywords() {
    add(Keyword::statement,
        "if else elif elsif for foreach while do switch case catch try return throw raise new await yield "
        "import from use using with assert match when unless until goto delete print echo in and or not is "
        "go defer select except lock super this sizeof package require include the a an to of");
    add(Keyword::modifier,
        "pub export default public private protected internal static final abstract sealed open async unsafe "
        "extern inline override virtual partial declare local suspend typedef implicit lazy readonly "
        "template");
    add(Keyword::function,
        "def defp defmacro defmacrop defguard fn func fun function sub proc macro_rules rpc");
    add(Keyword::type,
        "class struct enum union interface trait type typealias record object protocol module defmodule "
        "defprotocol newtype data actor message service contract");
    add(Keyword::variable, "const let var val");
    add(Keyword::section, "impl extension namespace mod instance defimpl");
  }

  constexpr Keyword find(std::string_view word) const {
    return word.empty() ? Keyword::none : slots_[slot_of(word)].keyword;
  }

 private:
  struct Slot {
    std::string_view word{};
    Keyword keyword = Keyword::none;
  };

  constexpr size_t slot_of(std::string_view word) const {
    const auto byte = [](char c) { return size_t{static_cast<unsigned char>(c)}; };
    size_t slot = (byte(word.front()) * 61 + byte(word.back()) * 17 + word.size() * 131) % slots_.size();
    while (!slots_[slot].word.empty() && slots_[slot].word != word) slot = (slot + 1) % slots_.size();
    return slot;
  }

  constexpr void add(Keyword keyword, std::string_view words) {
    while (!words.empty()) {
      size_t size = 0;
      while (size < words.size() && words[size] != ' ') ++size;
      slots_[slot_of(words.substr(0, size))] = {words.substr(0, size), keyword};
      words.remove_prefix(std::min(size + 1, words.size()));
    }
  }

  std::array<Slot, 512> slots_{};
};

const Keywords kKeywords;

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; }

// The rest of a line, which never starts with a blank.
struct Cursor {
  std::string_view rest;

  char next() const { return rest.empty() ? '\0' : rest.front(); }
  bool at_any(std::string_view characters) const { return characters.find(next()) != characters.npos; }
  bool holds(std::string_view text) const { return rest.find(text) != rest.npos; }

  void skip(size_t size) {
    while (size < rest.size() && is_blank(rest[size])) ++size;
    rest.remove_prefix(size);
  }

  bool take(std::string_view text) {
    if (!rest.starts_with(text)) return false;
    skip(text.size());
    return true;
  }

  std::string_view take_word() {
    size_t size = 0;
    while (size < rest.size() && is_word_byte(rest[size])) ++size;
    const std::string_view word = rest.substr(0, size);
    skip(size);
    return word;
  }

  // The last name of "a.b.c" or "a::b".
  std::string_view take_qualified(std::string_view name) {
    while (rest.size() > 1 && ((rest[0] == '.' && is_word_byte(rest[1])) || rest.starts_with("::"))) {
      skip(rest[0] == '.' ? 1 : 2);
      name = take_word();
    }
    return name;
  }

  void skip_group(char open, char close) {
    if (next() != open) return;
    size_t size = 0;
    for (int depth = 0; size < rest.size();) {
      depth += (rest[size] == open) - (rest[size] == close);
      ++size;
      if (depth == 0) break;
    }
    skip(size);
  }
};

Definition named(Kind kind, std::string_view name) {
  return name.empty() || is_digit(name.front()) ? Definition{} : Definition{kind, name};
}

bool is_function_value(Cursor value) {
  value.take("async");
  if (value.rest.starts_with("function")) return true;
  return value.at_any("(<") && (value.holds("=>") || value.rest == "(");
}

Definition after_hash(Cursor line) {
  if (!line.take("#") || !line.take("define")) return {};
  const std::string_view from_name = line.rest;
  const std::string_view name = line.take_word();
  return named(from_name.substr(name.size()).starts_with('(') ? Kind::function : Kind::constant, name);
}

// The end of C's "typedef struct { ... } name;".
Definition after_brace(Cursor line) {
  line.skip(1);
  const std::string_view name = line.take_word();
  return line.rest == ";" ? named(Kind::type, name) : Definition{};
}

Definition after_function_keyword(Cursor line) {
  if (line.next() == '(') {  // Go's receiver.
    line.skip_group('(', ')');
    const std::string_view name = line.take_word();
    return line.at_any("([") ? named(Kind::function, name) : Definition{};
  }
  if (line.at_any("*!&")) line.skip(1);
  line.skip_group('<', '>');
  std::string_view name = line.take_qualified(line.take_word());
  if (line.rest.size() > 1 && line.rest[0] == ':' && is_lower(line.rest[1])) {  // A method in Lua.
    line.skip(1);
    name = line.take_word();
  }
  const bool is_sentence = is_word_byte(line.next()) && !line.rest.starts_with("do");
  return is_sentence ? Definition{} : named(Kind::function, name);
}

Definition after_type_keyword(Cursor line, bool is_top) {
  std::string_view name = line.take_word();
  if (kKeywords.find(name) == Keyword::type) name = line.take_word();  // "enum class", "data class"
  // C++ puts a macro before the name: "class LIB_EXPORT Parser".
  const bool is_macro = name.find('_') != name.npos && std::ranges::none_of(name, is_lower);
  if (is_macro && is_word_byte(line.next()) && !line.holds(";")) name = line.take_word();
  name = line.take_qualified(name);
  if (name.empty() || line.at_any(";,)*&")) return {};
  if (line.rest.empty() || line.at_any("{:<(=")) return named(Kind::type, name);

  // In C, "struct name" also starts variables and functions.
  const std::string_view following = line.take_word();
  const bool goes_on = is_among(following, " extends implements struct interface func do where final with ");
  const bool is_alias = is_top && is_upper(name.front()) && !line.holds("(") && !line.holds(";");
  return goes_on || is_alias ? named(Kind::type, name) : Definition{};
}

Definition after_variable_keyword(Cursor line, bool is_top) {
  const std::string_view name = line.take_word();
  if (!line.at_any("=:")) return {};
  line.skip(std::min(line.rest.find('='), line.rest.size() - 1) + 1);
  if (is_function_value(line)) return named(Kind::function, name);
  if (line.holds("require(") || line.holds("import(")) return {};
  const bool is_type = line.holds("struct {") || line.holds("enum {");  // Zig.
  return is_top ? named(is_type ? Kind::type : Kind::variable, name) : Definition{};
}

// "a.b = function", "name: (x) =>", or "NAME = 1" at the top.
Definition assignment(std::string_view name, Cursor line, bool is_top) {
  const std::string_view last = line.take_qualified(name);
  if (!line.at_any("=:") || line.rest.starts_with("==")) return {};
  const bool is_plain = last.data() == name.data() && line.holds("= ");
  line.skip(1);
  if (is_function_value(line) && !line.rest.ends_with(';')) return named(Kind::function, last);
  return is_top && is_plain ? named(Kind::variable, name) : Definition{};
}

// "Type name(", "Type *Class::name(", or "name(...) {".
Definition signature(std::string_view name, Cursor line, size_t words_before, bool is_top) {
  if (line.rest.ends_with(';') && !line.holds("=>")) return {};
  for (;;) {
    line.skip_group('<', '>');
    if (line.next() == '(') {
      // An attribute may come before the name: "__printf(1, 2) int log(".
      Cursor after = line;
      after.skip_group('(', ')');
      if (!name.starts_with("__") || !is_word_byte(after.next()) || !after.holds("(")) break;
      line = after;
    }
    while (line.at_any("*&?~") || line.rest.starts_with("[]") || line.rest.starts_with("::")) {
      line.skip(line.at_any("[:") ? 2 : 1);
    }
    name = line.take_word();
    if (name.empty() || ++words_before > 6 || kKeywords.find(name) == Keyword::statement) return {};
  }
  if (words_before > 0) return named(Kind::function, name);

  // A call looks the same, up to its closing bracket.
  const bool is_open = line.rest.ends_with(',');
  line.skip_group('(', ')');
  const bool has_body = line.at_any("{:") && line.rest.ends_with('{');
  const bool type_was_above = is_top && line.rest.empty() && is_open && is_lower(name.front());
  return has_body || type_was_above ? named(Kind::function, name) : Definition{};
}

Definition in_code(Cursor line, Syntax syntax, bool is_top) {
  std::string_view word = line.take_word();
  size_t modifiers = 0;
  for (; kKeywords.find(word) == Keyword::modifier || word == "case"; ++modifiers) {
    if (word == "case" && !line.rest.starts_with("class ") && !line.rest.starts_with("object ")) return {};
    if (word == "pub") line.skip_group('(', ')');
    line.skip_group('<', '>');
    if (!is_word_byte(line.next())) break;
    word = line.take_word();
  }
  if (word.empty()) return {};
  if (word == "const" && line.take("fn ")) word = "fn";

  Definition found;
  switch (kKeywords.find(word)) {
    case Keyword::statement:
      return modifiers > 0 ? signature(word, line, 0, false) : found;
    case Keyword::function:
      found = after_function_keyword(line);
      break;
    case Keyword::type:
      found = after_type_keyword(line, is_top);
      break;
    case Keyword::section:
      return is_word_byte(line.next()) || line.next() == '<' ? Definition{Kind::section, {}} : found;
    case Keyword::variable:
      if (syntax == Syntax::functional && is_top)
        return named(Kind::function, (line.take("rec "), line.take_word()));
      found = after_variable_keyword(line, is_top);
      break;
    default:
      if (syntax == Syntax::functional)
        return is_top && line.at_any(":") ? named(Kind::function, word) : found;
      found = assignment(word, line, is_top);
  }
  return found.kind == Kind::none ? signature(word, line, modifiers, is_top) : found;
}

}  // namespace

std::string_view trimmed(std::string_view line) {
  while (!line.empty() && is_blank(line.back())) line.remove_suffix(1);
  while (!line.empty() && is_blank(line.front())) line.remove_prefix(1);
  return line;
}

Definition definition_in(std::string_view line, Syntax syntax) {
  if (line.empty() || line.size() > kLongestLine || syntax == Syntax::data) return {};
  if (syntax == Syntax::prose) return line.front() == '#' ? Definition{Kind::section, {}} : Definition{};

  const bool is_top = !is_blank(line.front());
  if (!is_top && syntax == Syntax::plain_c) return {};
  Cursor cursor{trimmed(line)};
  if (cursor.next() == '#') return after_hash(cursor);
  if (cursor.next() == '}' && is_top) return after_brace(cursor);
  if (static_cast<size_t>(cursor.rest.data() - line.data()) > kDeepestIndent) return {};

  while (cursor.take("@") && !cursor.rest.starts_with("interface ")) {  // An annotation.
    cursor.take_qualified(cursor.take_word());
    cursor.skip_group('(', ')');
  }
  return is_word_byte(cursor.next()) ? in_code(cursor, syntax, is_top) : Definition{};
}

}  // namespace axle::index
