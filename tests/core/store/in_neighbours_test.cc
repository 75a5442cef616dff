#include "core/store/in_neighbours.h"

#include <map>
#include <random>

#include <gmock/gmock.h>

namespace twohop {
namespace {

TEST(InNeighbours, TakeLittleForRowsThatHaveNoneAndSayHowMuchMoreTheyMayTake) {
  constexpr Row kRows = 100'000;
  BlockPool pool;
  InNeighbours in;
  in.Resize(kRows);
  in.Edit(0).Insert(1, pool);
  const size_t sparse = in.MemoryBytes();
  const size_t absent = in.AbsentBytes();
  EXPECT_LT(sparse, kRows / 4);

  for (Row row = 0; row < kRows; ++row) in.Edit(row).Insert(1, pool);
  EXPECT_LE(in.MemoryBytes(), sparse + absent);
  EXPECT_EQ(in.AbsentBytes(), 0);
}

TEST(InNeighbours, StayWithTheirRowsAsThoseAreMovedAndDropped) {
  std::mt19937_64 random(1);
  BlockPool pool;
  InNeighbours in;
  std::map<Row, Vertex> model;
  for (int round = 0; round < 50; ++round) {
    constexpr Row kRows = 5000;
    in.Resize(kRows);
    for (int i = 0; i < 20; ++i) {
      const auto row = static_cast<Row>(random() % kRows);
      if (model.emplace(row, row + 7).second) in.Edit(row).Insert(row + 7, pool);
    }
    const auto rows = static_cast<Row>(2000 + random() % 3000);
    while (model.rbegin()->first >= rows) {
      const auto [from, neighbour] = *model.rbegin();
      const auto to = static_cast<Row>(random() % rows);
      if (!model.emplace(to, neighbour).second) continue;
      in.Move(from, to);
      model.erase(from);
    }
    in.Truncate(rows);
    for (Row row = 0; row < rows; ++row) ASSERT_EQ(in[row].size(), model.count(row)) << row;
    for (const auto& [row, neighbour] : model) ASSERT_TRUE(in[row].Contains(neighbour)) << row;
  }
  for (NeighbourSet& set : in.sets()) set.Clear(pool);
  in.Truncate(0);
  EXPECT_EQ(in.MemoryBytes(), InNeighbours().MemoryBytes());
}

}  // namespace
}  // namespace twohop
