#include <algorithm>
#include <random>

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "tests/support/graphs.h"
#include "tests/support/shapes.h"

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
  // Only hubs store a sketch that a flush must reach. These 200 are spread over the centre's table.
  TextEdges edges = Stars(200, 64);
  for (int i = 0; i < 200; ++i) edges.emplace_back("centre", "hub" + std::to_string(i));
  std::vector<std::string> shared = {"centre"};
  for (int i = 0; i < 200; ++i) shared.push_back("hub" + std::to_string(i));
  for (int i = 0; i < 120'000; ++i)
    edges.emplace_back("centre", shared.emplace_back("far" + std::to_string(i)));

  const auto graph = NewGraph({.k = 0, .registers = 64, .shards = 2});
  Load(*graph, edges);
  graph->Settle();
  const std::vector<uint8_t> common =
      SketchOf(std::vector<std::string_view>(shared.begin(), shared.end()), graph->options());
  for (int i = 0; i < 200; ++i) {
    EXPECT_TRUE(
        std::ranges::equal(*graph->Sketch("hub" + std::to_string(i)), common, std::greater_equal()))
        << i;
  }
}

}  // namespace
}  // namespace twohop
