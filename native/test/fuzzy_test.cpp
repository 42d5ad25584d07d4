#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "fuzzy/finder.h"
#include "index/unicode.h"

namespace axle::fuzzy {
namespace {

const CancelFlag kNever = false;

TEST(Fuzzy, FoldingMakesNoCharacterLonger) {
  for (char32_t character = 0x80; character < 0x20000; ++character) {
    char bytes[4];
    ASSERT_LE(index::put_character(bytes, index::fold(character).character),
              index::put_character(bytes, character));
  }
}

TEST(Fuzzy, ANameOfAnyBytesFindsItself) {
  std::minstd_rand random(5);
  std::vector<std::string> names(300);
  std::string joined;
  for (std::string& name : names) {
    for (size_t size = random() % 20; size > 0; --size) name += static_cast<char>(1 + random() % 255);
    joined.append(name).push_back('\0');
  }

  const Finder finder(joined);
  for (uint32_t at = 0; at < names.size(); ++at) {
    EXPECT_EQ(std::ranges::count(finder.find(names[at], names.size(), kNever), at), 1);
  }
}

}  // namespace
}  // namespace axle::fuzzy
