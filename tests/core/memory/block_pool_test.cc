#include "core/memory/block_pool.h"

#include <random>

#include <gmock/gmock.h>

#include "core/memory/column.h"

namespace twohop {
namespace {

TEST(BlockPool, KeepsBlocksApartAndTheirContentsThroughDraining) {
  std::mt19937_64 random(1);
  BlockPool pool;
  std::vector<std::span<uint8_t>> blocks;
  for (size_t i = 0; i < 30'000; ++i) {
    const size_t bytes = i % 500 == 0 ? size_t{1024} << random() % 8 : 1 + random() % 1024;
    std::ranges::fill(blocks.emplace_back(pool.Allocate<uint8_t>(bytes)), i % 251);
  }
  const size_t peak = pool.MemoryBytes();
  for (size_t i = 0; i < blocks.size(); ++i) {
    if (i % 7 > 0) pool.Free(std::exchange(blocks[i], {}));
  }
  EXPECT_GT(pool.SpareSlabBytes(), peak / 2);

  pool.StartDraining();
  for (size_t i = 0; i < blocks.size(); i += 7) blocks[i] = pool.Relocate(blocks[i]);
  pool.FinishDraining();
  pool.Trim();
  EXPECT_EQ(pool.SpareSlabBytes(), 0);
  EXPECT_LT(pool.MemoryBytes(), peak / 4);
  for (size_t i = 0; i < blocks.size(); i += 7) {
    ASSERT_EQ(std::ranges::count(blocks[i], i % 251), blocks[i].size()) << i;
    pool.Free(blocks[i]);
  }
  pool.Trim();
  EXPECT_EQ(pool.MemoryBytes(), 0);
}

TEST(Column, HasZeroInEveryNewRowAlsoAfterItWasTruncated) {
  Column<uint32_t> column;
  for (const size_t kept : {700'001, 1000, 999, 0}) {
    column.Resize(3'000'000);
    std::ranges::fill(column.items(), 7);
    column.Truncate(kept);
    column.Resize(3'000'000);
    EXPECT_EQ(std::ranges::count(column.items().first(kept), 7), kept);
    EXPECT_EQ(std::ranges::count(column.items(), 0), column.size() - kept);
  }
}

}  // namespace
}  // namespace twohop
