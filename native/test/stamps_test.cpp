#include "snapshot/stamps.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <random>

namespace axle {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;

constexpr double kNothingIsFresh = 1e18;

class Stamps : public testing::Test {
 protected:
  void SetUp() override { fs::create_directory(folder_); }
  void TearDown() override { fs::remove_all(folder_); }

  void write(const std::string& name, const char* text) const { std::ofstream(folder_ / name) << text; }
  std::string listing(const std::string& names) const { return folder_.string() + "\0"s + names + "\0"s; }

  const fs::path folder_ = fs::temp_directory_path() / ("axle-stamps-" + std::to_string(std::random_device()()));
  const CancelFlag cancel_ = false;
};

TEST_F(Stamps, ChangeOnlyForWhatWasWritten) {
  write("a", "one");
  write("b", "one");
  const auto before = stamp_entries(listing("a\0b\0gone\0"s), kNothingIsFresh, cancel_);
  write("b", "longer");
  const auto after = stamp_entries(listing("a\0b\0gone\0"s), kNothingIsFresh, cancel_);

  ASSERT_EQ(after.size(), 4u);
  EXPECT_EQ(after[1], before[1]);
  EXPECT_NE(after[2], before[2]);
  EXPECT_EQ(after[3], kMissing);
  EXPECT_EQ(stamp_entries(listing("a\0"s), 0, cancel_)[1], -before[1]);
}

TEST_F(Stamps, KeepTheirOrderOnManyThreads) {
  write("a", "one");
  std::string many;
  for (int count = 0; count < 2000; ++count) many += listing("gone\0a\0"s);
  const auto one = stamp_entries(listing("gone\0a\0"s), kNothingIsFresh, cancel_);
  const auto all = stamp_entries(many, kNothingIsFresh, cancel_);

  ASSERT_EQ(all.size(), 6000u);
  for (size_t at = 0; at < all.size(); ++at) ASSERT_EQ(all[at], one[at % 3]);
}

TEST_F(Stamps, StayInsideAListingThatIsCutShort) {
  EXPECT_TRUE(stamp_entries("", kNothingIsFresh, cancel_).empty());
  EXPECT_EQ(stamp_entries(folder_.string(), kNothingIsFresh, cancel_).size(), 1u);
  EXPECT_EQ(stamp_entries(folder_.string() + "\0a"s, kNothingIsFresh, cancel_).size(), 2u);
}

}  // namespace
}  // namespace axle
