#include "core/store/dictionary.h"

#include <set>

#include <gmock/gmock.h>

namespace twohop {
namespace {

// Newton's iteration doubles the number of right bits in each step.
uint64_t InverseOf(uint64_t odd) {
  uint64_t inverse = odd;
  for (int step = 0; step < 5; ++step) inverse *= 2 - odd * inverse;
  return inverse;
}

uint64_t Unmix(uint64_t x) {
  x *= InverseOf(0xd6e8feb86659fd93);
  return (x ^ (x >> 32)) * InverseOf(0x9e3779b97f4a7c15);
}

TEST(Dictionary, SpreadsIdsThatWereChosenToCollideWithoutItsSalt) {
  BlockPool pool;
  const Dictionary dictionary(pool);
  std::set<uint32_t> numbers;
  std::set<uint32_t> texts;
  for (uint64_t low = 0, count = 0; count < 1000; ++low) {
    const uint64_t word = ~Unmix(uint64_t{12345} << 32 | low);
    ASSERT_EQ(Mix(~word) >> 32, 12345);
    if (word >= Key::kTextBit) continue;
    numbers.insert(dictionary.LookupOf({word}).hash);
    // These stand for texts whose unsalted hashes are all the same.
    texts.insert(dictionary.LookupOf({Key::kTextBit, "id " + std::to_string(++count)}).hash);
  }
  EXPECT_GT(numbers.size(), 990);
  EXPECT_GT(texts.size(), 990);
}

TEST(Dictionary, GivesANewIdTheLowestFreeRow) {
  BlockPool pool;
  Dictionary dictionary(pool);
  for (uint64_t id = 0; id < 10; ++id) dictionary.Add({id});
  for (const Row row : {7, 2, 9}) dictionary.Erase(row);
  EXPECT_EQ(dictionary.Add(Key::Of("first")), 2);
  EXPECT_EQ(dictionary.MoveDown(8), 7);
  dictionary.Truncate(8);
  EXPECT_EQ(dictionary.Find({8}), 7);
  EXPECT_EQ(dictionary.Find({9}), std::nullopt);
  EXPECT_EQ(dictionary.Add(Key::Of("second")), 8);
  EXPECT_EQ(dictionary.size(), 9);
}

}  // namespace
}  // namespace twohop
