#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <random>
#include <thread>

#include "lines/scan.h"

namespace axle {
namespace {

constexpr Unit kUnits[] = {Unit::byte, Unit::utf16le, Unit::utf16be};
const CancelFlag kNever{false};

using Text = std::vector<uint8_t>;

Text random_text(std::mt19937& random, size_t size) {
  constexpr uint8_t alphabet[] = {'\n', 0, 'a', 0x8A};
  Text text(size);
  for (auto& byte : text) byte = alphabet[random() % 4];
  return text;
}

struct TempFile {
  explicit TempFile(const Text& text) {
    std::ofstream(path, std::ios::binary)
        .write(reinterpret_cast<const char*>(text.data()), static_cast<std::streamsize>(text.size()));
  }
  ~TempFile() { std::filesystem::remove(path); }
  std::string path = testing::TempDir() + "axle-" + std::to_string(std::random_device()());
};

TEST(Newlines, VectorAndScalarCountsAgreeAtEveryLengthAndAlignment) {
  std::mt19937 random(1);
  for (size_t size = 0; size < 20'000; size += 1 + size / 64) {
    const size_t shift = random() % 32;
    const Text text = random_text(random, size + shift);
    const Bytes shifted = Bytes(text).subspan(shift);
    for (Unit unit : kUnits) ASSERT_EQ(count_newlines(shifted, unit), count_newlines_scalar(shifted, unit));
  }
}

TEST(Newlines, NothingButLineFeedsDoesNotOverflowALane) {
  EXPECT_EQ(count_newlines(Text(100'000, '\n'), Unit::byte), 100'000u);
}

TEST(Scan, ChunksAndThreadsDoNotChangeTheAnswer) {
  std::mt19937 random(2);
  for (int round = 0; round < 100; ++round) {
    const TempFile temp(random_text(random, random() % 600));
    const File file(temp.path);
    for (Unit unit : kUnits) {
      const LineQuery query{static_cast<int64_t>(random() % 200) - 100, random() % 50, unit};
      const ScanPlan plan{2 + 2 * (random() % 40), 1 + random() % 4};
      ASSERT_EQ(scan_lines(file, query, kNever, plan), scan_lines(file, query, kNever));
    }
  }
}

TEST(Scan, AFileThatShrankAfterOpeningIsReportedAsItNowIs) {
  const TempFile temp(Text(1000, '\n'));
  const File file(temp.path);
  std::filesystem::resize_file(temp.path, 128);
  EXPECT_EQ(scan_lines(file, {-1, 1}, kNever, {64, 3}), (LineRange{128, 128, 128, 127, 128}));
}

TEST(Scan, AFileThatShrinksMeanwhileStillGivesAnOrderedRange) {
  for (int round = 0; round < 20; ++round) {
    const TempFile temp(Text(100'000, '\n'));
    const File file(temp.path);
    std::thread shrinker([&] {
      for (int size = 99'000; size >= 0; size -= 9000) std::filesystem::resize_file(temp.path, size);
    });
    const LineRange range = scan_lines(file, {-10, 10}, kNever, {512, 3});
    shrinker.join();
    EXPECT_LE(range.start, range.end);
    EXPECT_LE(range.end, range.size);
    EXPECT_EQ(range.total_lines, range.size);
  }
}

TEST(Scan, ACancelledScanThrowsAfterItsThreadsEnd) {
  const TempFile temp(Text(1000, 'a'));
  const CancelFlag cancelled{true};
  EXPECT_THROW(scan_lines(File(temp.path), {1, 1}, cancelled, {64, 4}), Cancelled);
}

TEST(File, AFolderIsRefused) { EXPECT_THROW(File{testing::TempDir()}, FileError); }

}  // namespace
}  // namespace axle
