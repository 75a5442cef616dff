#include <algorithm>
#include <random>

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "tests/support/graphs.h"

namespace twohop {
namespace {

TEST(Settling, SketchesAndRankingDoNotDependOnOrderBatchingLazinessShardsOrSimd) {
  std::mt19937_64 random(1);
  for (const bool directed : {false, true}) {
    TextEdges stream = MessyStream(900, 5000, directed ? 1 : 2);
    const Model model(directed, stream);
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      for (const int shards : {1, 2, 7}) {
        const GraphOptions options{.directed = directed,
                                   .phi = OneOf({0.0, 0.1, 0.25, 1.0}, random),
                                   .k = OneOf({0, 2, 8}, random),
                                   .registers = OneOf({64, 256, 1024}, random),
                                   .seed = random(),
                                   .shards = shards,
                                   .top_capacity = OneOf({1, 10, 100, 2000}, random)};
        const auto batch = OneOf<size_t>({1, 7, 200, 5000}, random);
        if (random() % 4 == 0) {
          std::ranges::sort(stream);
        } else {
          std::ranges::shuffle(stream, random);
        }
        const auto graph = NewGraph(options);
        EXPECT_EQ(Load(*graph, stream, batch), model.counts());
        graph->Settle();
        EXPECT_TRUE(IsSettledCopyOf(*graph, model))
            << "directed " << directed << ", phi " << options.phi << ", k " << options.k
            << ", shards " << shards << ", batch " << batch << ", " << hwy::TargetName(target);
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Settling, MayBeInterruptedByNewEdgesAtAnyPoint) {
  const TextEdges stream = MessyStream(6000, 30'000, 3);
  const auto graph = NewGraph({.phi = 1, .k = 0, .registers = 64, .top_capacity = 20});
  for (size_t i = 0; i < stream.size(); i += 10'000) {
    Load(*graph, std::span(stream).subspan(i, 10'000), 200);
    graph->SettleSome();
  }
  graph->Settle();
  EXPECT_TRUE(IsSettledCopyOf(*graph, Model(false, stream)));
  EXPECT_LT(graph->Stats().shards[0].stored_sketches, graph->Stats().vertices / 2);
}

TEST(Settling, IsNeverNeededAtPhiZero) {
  const TextEdges stream = MessyStream(500, 4000, 4);
  const auto graph = NewGraph({.phi = 0, .registers = 64, .shards = 2, .top_capacity = 10});
  Load(*graph, stream, 3);
  EXPECT_TRUE(IsSettledCopyOf(*graph, Model(false, stream)));
  EXPECT_GT(graph->Stats().updates.skipped, 0);
}

TEST(Settling, AFlushTooLargeForOneSliceReachesEveryNeighbour) {
  constexpr int kLeaves = 70'000;
  TextEdges star;
  std::vector<std::string_view> everyone = {"hub"};
  for (int i = 0; i < kLeaves; ++i) star.emplace_back("hub", std::to_string(i));
  for (const TextEdge& edge : star) everyone.push_back(edge.second);

  // With room in the ranking for all of them, each leaf stores a sketch that the flush must reach.
  const auto graph = NewGraph({.registers = 64, .shards = 2, .top_capacity = 100'000});
  Load(*graph, star);
  graph->Settle();
  const std::vector<uint8_t> whole = SketchOf(everyone, graph->options());
  for (const std::string_view id : everyone) ASSERT_EQ(graph->Sketch(id), whole) << id;
}

TEST(Ranking, OrdersTheTiedLeavesOfHubsByIdWithoutStoringTheirSketches) {
  std::mt19937_64 random(2);
  TextEdges stream;
  for (int leaf = 0; leaf < 3000; ++leaf) {
    const std::string id =
        (leaf % 2 == 0 ? "a long start " : "") + std::to_string(random() % 20'000);
    stream.emplace_back(leaf % 5 == 0 ? "small hub" : "large hub", id);
  }
  for (const int capacity : {30, 400}) {
    const auto graph = NewGraph({.shards = 2, .top_capacity = capacity});
    Load(*graph, stream, 20);
    graph->Settle();
    EXPECT_TRUE(IsSettledCopyOf(*graph, Model(false, stream)));
    EXPECT_LT(graph->Stats().shards[0].stored_sketches, capacity + 200);
  }
}

TEST(Ranking, FindsASmallVertexWhoseNeighboursGrowIntoHubsLater) {
  TextEdges stream = MessyStream(300, 1500, 5);
  for (int hub = 0; hub < 3; ++hub) stream.emplace_back("quiet", "hub" + std::to_string(hub));
  for (int leaf = 0; leaf < 900; ++leaf) {
    stream.emplace_back("hub" + std::to_string(leaf % 3), "leaf" + std::to_string(leaf));
  }
  const auto graph = NewGraph({.shards = 2, .top_capacity = 5});
  Load(*graph, stream, 50);
  graph->Settle();
  EXPECT_EQ(graph->Top(1)->vertices[0].id, "quiet");
  EXPECT_TRUE(IsSettledCopyOf(*graph, Model(false, stream)));
}

}  // namespace
}  // namespace twohop
