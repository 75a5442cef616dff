#include <random>

#include <gtest/gtest.h>

#include "tests/support/changes.h"
#include "tests/support/graphs.h"

namespace twohop {
namespace {

// The array of small numbers first has no room for these ids, then has, and then loses it again.
TEST(SmallNumbers, AnIdKeepsItsVertexAsTheGraphGrowsPastItAndShrinksBelowIt) {
  constexpr int kVertices = 20'000;
  const auto graph = NewGraph({.shards = 2, .top_capacity = 5});
  Survivors survivors(false);
  const auto apply = [&](const Changes& changes) {
    Load(*graph, changes, 100);
    survivors.Apply(changes);
    graph->Settle();
    EXPECT_TRUE(IsSettledCopyOf(*graph, survivors.AsModel()));
  };
  Changes ring;
  Changes most;
  for (int i = 0; i < kVertices; ++i) {
    ring.push_back({Change::kInsert, std::to_string(i), std::to_string((i + 1) % kVertices)});
    if (i % 20 > 1) most.push_back({Change::kDeleteVertex, std::to_string(i)});
  }
  std::ranges::shuffle(ring, std::mt19937_64(1));
  apply(ring);
  const uint64_t bytes = graph->Stats().shards[0].bytes;
  apply(most);
  EXPECT_LT(graph->Stats().shards[0].bytes, bytes);
  apply(ring);
}

TEST(SmallNumbers, ColumnsOfNumbersGiveTheSameEdgesAsOneAtATime) {
  for (const uint64_t last : {uint64_t{3}, UINT64_MAX}) {
    EdgeBatch batch;
    ASSERT_TRUE(batch.Add(std::vector<uint64_t>{1, 2}, std::vector<uint64_t>{2, last}).ok());
    EXPECT_FALSE(batch.Add(std::vector<uint64_t>{1, 2}, std::vector<uint64_t>{3}).ok());
    const auto graph = NewGraph({});
    ASSERT_TRUE(graph->Apply(batch).ok());
    graph->Settle();
    EXPECT_TRUE(
        IsSettledCopyOf(*graph, Model(false, TextEdges{{"1", "2"}, {"2", std::to_string(last)}})));
  }
}

}  // namespace
}  // namespace twohop
