#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "vectors/dot.h"
#include "vectors/table.h"

namespace axle::vectors {
namespace {

const CancelFlag kNever = false;

std::vector<int8_t> random_values(size_t count, unsigned seed) {
  std::minstd_rand random(seed);
  std::vector<int8_t> values(count);
  for (int8_t& value : values) value = static_cast<int8_t>(static_cast<int>(random() % 255) - 127);
  return values;
}

TEST(Vectors, EachKernelAgreesWithTheScalarOne) {
  const auto all = kernels();
  for (const size_t size : {kLanes, 2 * kLanes, 6 * kLanes, kMostDimensions}) {
    auto rows = random_values(size * 9, 1);
    std::fill_n(rows.data(), size, int8_t{127});
    std::fill_n(rows.data() + size, size, int8_t{-127});
    for (const auto& query :
         {random_values(size, 2), std::vector<int8_t>(size, -127), std::vector<int8_t>(size)}) {
      std::vector<int32_t> expected(9);
      all.front().run(query, rows.data(), expected);
      for (const Kernel& kernel : all) {
        std::vector<int32_t> found(9, -1);
        kernel.run(query, rows.data(), found);
        EXPECT_EQ(found, expected) << kernel.name << " at " << size;
      }
    }
  }
}

TEST(Vectors, TheNearestAreThoseOfAFullSortOnManyThreads) {
  constexpr size_t kCount = 40'000, kSize = 10;
  const auto values = random_values(kCount * kSize, 3), query = random_values(kSize, 4);
  std::vector<double> keys(kCount);
  std::iota(keys.begin(), keys.end(), 0);
  Table table(kSize);
  table.add(keys, values);

  const auto dot = [](const int8_t* a, const int8_t* b) { return std::inner_product(a, a + kSize, b, 0.0); };
  const auto cosine = [&](double key) {
    const int8_t* row = &values[static_cast<size_t>(key) * kSize];
    return dot(row, query.data()) / std::sqrt(dot(row, row) * dot(query.data(), query.data()));
  };
  std::ranges::partial_sort(keys, keys.begin() + 11, std::greater(), cosine);

  const auto found = table.nearest(query, 10, {keys[0]}, kNever);
  ASSERT_EQ(found.size(), 10u);
  for (size_t at = 0; at < found.size(); ++at) {
    EXPECT_EQ(found[at].key, keys[at + 1]);
    EXPECT_NEAR(found[at].similarity, cosine(keys[at + 1]), 1e-6);
  }
}

TEST(Vectors, OddValuesAreScoredAndWrongSizesRefused) {
  Table table(2);
  const std::vector<int8_t> query{-128, 0}, values{0, 0, -128, 0};
  EXPECT_TRUE(table.nearest(query, 5, {}, kNever).empty());
  table.add(std::vector<double>{1, 2}, values);

  const auto found = table.nearest(query, 5, {}, kNever);
  ASSERT_EQ(found.size(), 2u);
  EXPECT_FLOAT_EQ(found[0].similarity, 1);
  EXPECT_EQ(found[1].similarity, 0);
  EXPECT_THROW(table.add(std::vector<double>{3}, values), std::invalid_argument);
  EXPECT_THROW(table.nearest(values, 5, {}, kNever), std::invalid_argument);
}

}  // namespace
}  // namespace axle::vectors
