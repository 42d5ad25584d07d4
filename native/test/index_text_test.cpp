#include <gtest/gtest.h>

#include <random>

#include "index/ascii.h"
#include "index/chunks.h"
#include "index/query.h"
#include "index/split.h"
#include "index/stem.h"
#include "index/unicode.h"

namespace axle::index {
namespace {

// Pieces of code and of broken text, so that random strings reach the rare branches.
std::string random_code(std::mt19937& random, size_t pieces) {
  constexpr std::string_view kPieces[] = {
      "\n",     "\r\n", " ",  "\t", "(",    ")",        "<",        ">",        "{",     ";",
      ":",      "::",   "=",  "=>", "*",    "[]",       ".",        "#",        "_",     "a",
      "Bc",     "DE",   "0x", "7",  "def ", "class ",   "pub",      "let ",     "__",    "func",
      "const ", "é",    "Ж",  "漢", "Ａ",   "\xCC\x81", "\xF0\x9F", "#define ", "\"\"\""};
  std::string text;
  while (pieces-- > 0) {
    if (random() % 16 == 0) text += static_cast<char>(random());
    text += kPieces[random() % std::size(kPieces)];
  }
  return text;
}

std::string parts_of(std::string_view word) {
  Splitter splitter;
  splitter.split(word);
  std::string parts;
  for (const std::string_view part : splitter.parts()) parts.append(parts.empty() ? "" : " ").append(part);
  return parts;
}

std::string stem_of(std::string_view word) {
  std::string stemmed;
  stem(word, stemmed);
  return stemmed;
}

TEST(IndexText, TheVectorClassifierAgreesWithTheScalarOne) {
  for (size_t first = 0; first < 256; ++first) {
    char block[kBlockBytes + 16];
    for (size_t at = 0; at < sizeof block; ++at) block[at] = static_cast<char>(first + at * 7);
    for (size_t shift = 0; shift < 16; ++shift) {
      ASSERT_TRUE(classify_block(block + shift) == classify_block_scalar(block + shift));
    }
  }
}

TEST(IndexText, WordsAndLinesAreFoundAcrossBlocks) {
  std::mt19937 random(1);
  Layout layout;
  for (size_t round = 0; round < 400; ++round) {
    const std::string text = random_code(random, 200).substr(0, round);
    layout.scan(text);

    size_t word = 0;
    for (size_t at = 0; at < text.size(); ++at) {
      const size_t start = at;
      while (at < text.size() && is_word_byte(text[at])) ++at;
      if (at == start) continue;
      ASSERT_TRUE(word < layout.word_count() && layout.word(word++) == text.substr(start, at - start));
    }
    const auto newlines = static_cast<size_t>(std::ranges::count(text, '\n'));
    ASSERT_EQ(word, layout.word_count());
    ASSERT_EQ(layout.line_count(), newlines + (!text.empty() && text.back() != '\n'));
  }
}

TEST(IndexText, IdentifiersSplitInEveryScript) {
  constexpr std::pair<const char*, const char*> kCases[] = {{"parseHTTPHeader", "parse http header"},
                                                            {"__MAX_URLs__", "max urls"},
                                                            {"utf8Decode", "utf8 decode"},
                                                            {"sha256sum", "sha256sum"},
                                                            {"0xDEADBEEF", ""},
                                                            {"404", "404"},
                                                            {"найтиКлиента", "найти клиента"},
                                                            {"ΌνομαΧρήστη", "ονομα χρηστη"},
                                                            {"CaféXMLÉté", "cafe xml ete"},
                                                            {"cafe\xCC\x81", "cafe"},
                                                            {"get用户，名", "get 用 用户 户 名"},
                                                            {"ＡＰＩ", "api"}};
  for (const auto& [word, parts] : kCases) {
    EXPECT_EQ(parts_of(word), parts);
  }
}

TEST(IndexText, FormsOfAWordShareAStem) {
  constexpr std::pair<const char*, const char*> kSame[] = {
      {"parser", "parsing"},       {"logger", "logs"},         {"factories", "factory"},
      {"validation", "validates"}, {"resolution", "resolver"}, {"config", "configuration"},
      {"ctx", "contexts"},         {"classes", "class"},       {"formatted", "format"},
      {"connection", "connector"}, {"файлов", "файлы"}};
  for (const auto& [one, other] : kSame) EXPECT_EQ(stem_of(one), stem_of(other));
  EXPECT_NE(stem_of("user"), stem_of("us"));
  EXPECT_NE(stem_of("thing"), stem_of("th"));
}

TEST(IndexText, DefinitionsAreToldFromUses) {
  constexpr std::pair<const char*, const char*> kCases[] = {
      {"    async def fetch(self, url):", "fetch"},
      {"class Session(Base):", "Session"},
      {"func (c *Context) Next() {", "Next"},
      {"type Engine struct {", "Engine"},
      {"pub(crate) const fn new<T>(x: T) -> Self {", "new"},
      {"export default async function* walk(root) {", "walk"},
      {"export const load = async (path) => {", "load"},
      {"res.send = function (body) {", "send"},
      {"  private async retry(times: number): Promise<void> {", "retry"},
      {"  public static <T> List<T> copyOf(T[] items) {", "copyOf"},
      {"static struct page *alloc_page(int order)", "alloc_page"},
      {"static __printf(1, 2) int warn(const char *text, ...)", "warn"},
      {"std::string Parser::next() const {", "next"},
      {"data class User(val id: Int)", "User"},
      {"  def self.build", "build"},
      {"function M:start()", "start"},
      {"#define MIN(a, b) a", "MIN"},
      {"MAX_SIZE = 10\r\n", "MAX_SIZE"},
      {"  @objc(start) public func begin() {", "begin"},
      {"template <class T> class LIB_API Queue {", "Queue"},
      {"} buffer_t;", "buffer_t"},
      {"  return parse(text)", ""},
      {"  if (ready) {", ""},
      {"  } else if (x) {", ""},
      {"  struct page *page;", ""},
      {"  const size = measure(box);", ""},
      {"const fs = require('fs');", ""},
      {"  describe('x', function () {", ""},
      {"int declared(void);", ""},
      {"// class Old {", ""}};
  for (const auto& [line, name] : kCases)
    EXPECT_EQ(std::string(definition_in(line, Syntax::code).name), name) << line;
}

TEST(IndexText, AChunkStartsAtTheCommentAboveADefinition) {
  std::string text = "def first():\n";
  for (int line = 0; line < 20; ++line) text += "    step()\n";
  text += "\n# Why.\n@cached\ndef second():\n    pass\n";

  Layout layout;
  layout.scan(text);
  Outline outline;
  outline_text(layout, Syntax::code, outline);
  EXPECT_TRUE(outline.chunk_ends == (std::vector<uint32_t>{22, 26}));
}

TEST(IndexText, PathsTellTestsAndDocsFromSource) {
  constexpr std::pair<const char*, Role> kCases[] = {
      {"src/contest.py", Role::source},    {"src/main/java/com/example/App.java", Role::source},
      {"tree_test.go", Role::test},        {"Shop.Tests/Cart.cs", Role::test},
      {"src/cart.spec.ts", Role::test},    {"README", Role::docs},
      {"examples/chat.rs", Role::example}, {"vendor/zlib/inflate.c", Role::borrowed}};
  for (const auto& [path, role] : kCases) EXPECT_TRUE(role_of(path) == role) << path;
}

TEST(IndexText, FuzzedTextIsAlwaysCoveredByItsChunks) {
  std::mt19937 random(2);
  Layout layout;
  Outline outline;
  Splitter splitter;
  for (int round = 0; round < 1500; ++round) {
    const std::string code = random_code(random, random() % (round % 50 == 0 ? 5000 : 120));
    // A block of just this size, so that the address sanitizer sees a read of one byte too many.
    const std::vector<char> exact(code.begin(), code.end());
    const std::string_view text(exact.data(), exact.size());
    layout.scan(text);
    outline_text(layout, static_cast<Syntax>(round % 3), outline);

    const auto& ends = outline.chunk_ends;
    ASSERT_EQ(ends.empty() ? 0 : ends.back(), layout.line_count());
    ASSERT_TRUE(std::ranges::adjacent_find(ends, std::greater_equal()) == ends.end());
    for (size_t word = 0; word < layout.word_count(); ++word) {
      splitter.split(layout.word(word));
      for (const std::string_view part : splitter.parts())
        ASSERT_TRUE(is_utf8(part) && !stem_of(part).empty());
    }
    ASSERT_LE(parse_query(text).terms.size(), 96u);
  }
}

}  // namespace
}  // namespace axle::index
