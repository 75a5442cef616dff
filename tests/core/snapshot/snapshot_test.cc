#include <gtest/gtest.h>

#include "core/snapshot/edge_cursor.h"
#include "core/snapshot/graph_loader.h"
#include "tests/support/graphs.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

TEST(GraphSnapshot, OfAnUnsettledGraphLoadsUnderOtherSettingsAndGrowsOn) {
  const TextEdges stream = MessyStream(900, 6000, 9);
  const auto first = std::span(stream).first(4000);
  for (const bool directed : {false, true}) {
    const auto graph = NewGraph({.directed = directed, .phi = 1, .shards = 3, .top_capacity = 2});
    Load(*graph, first, 50);
    for (const GraphOptions options :
         {GraphOptions{.directed = directed, .top_capacity = 300},
          {.directed = directed, .shards = 2, .top_capacity = 5},
          {.directed = directed, .registers = 64, .seed = 5, .shards = 7}}) {
      const auto copy = CopyThroughSnapshot(*graph, options);
      EXPECT_EQ(copy->position().sequence, 80);
      EXPECT_TRUE(IsSettledCopyOf(*copy, Model(directed, first)));
      Load(*copy, stream);
      copy->Settle();
      EXPECT_TRUE(IsSettledCopyOf(*copy, Model(directed, stream)));
    }
  }
}

TEST(GraphSnapshot, ThatContradictsItselfIsRefused) {
  const auto load = [](const std::vector<std::string_view>& ids,
                       const std::vector<std::vector<uint32_t>>& lists) {
    GraphLoader loader = GraphLoader::Create({}).value();
    absl::Status status = loader.AddIds(ids);
    for (const std::vector<uint32_t>& list : lists) {
      const VertexRecord vertex{.neighbours = list};
      if (status.ok()) status = loader.AddVertices({&vertex, 1});
    }
    return status.ok() ? loader.Finish(1).status() : status;
  };
  constexpr auto kLoss = absl::StatusCode::kDataLoss;
  EXPECT_OK(load({"a", "b"}, {{1}, {0}}));
  EXPECT_TRUE(Fails(load({"a", "a"}, {}), kLoss, "id is repeated"));
  EXPECT_TRUE(Fails(load({"a", "b"}, {{2}, {0}}), kLoss, "no vertex"));
  EXPECT_TRUE(Fails(load({"a", "b"}, {{1, 1}, {0}}), kLoss, "repeated"));
  EXPECT_TRUE(Fails(load({"a", "b"}, {{0}, {}}), kLoss, "self-loop"));
  EXPECT_TRUE(Fails(load({"a", "b"}, {{1}, {}}), kLoss, "one end only"));
  EXPECT_TRUE(Fails(load({"a", "b"}, {{}}), kLoss, "more ids"));
  EXPECT_TRUE(Fails(load({"a"}, {{}, {}}), kLoss, "more vertices"));
}

TEST(EdgeCursor, GivesEachEarlierEdgeOnceWhileTheGraphGrows) {
  const TextEdges stream = MessyStream(500, 4000, 10);
  const auto earlier = std::span(stream).first(2000);
  for (const bool directed : {false, true}) {
    const auto graph = NewGraph({.directed = directed, .shards = 3});
    Load(*graph, earlier);
    EdgeCursor cursor(*graph);
    TextEdges walked;
    for (size_t next = earlier.size();; next += 20) {
      const EdgeCursor::Page page = cursor.Next(100);
      if (page.empty()) break;
      walked.insert(walked.end(), page.begin(), page.end());
      Load(*graph, std::span(stream).subspan(next, 20));
    }
    const Model model(directed, walked);
    EXPECT_EQ(model.counts().duplicates, 0);
    walked.insert(walked.end(), earlier.begin(), earlier.end());
    const Model with_earlier(directed, walked);
    EXPECT_EQ(with_earlier.counts().inserted, model.counts().inserted);
    EXPECT_EQ(with_earlier.Ids(), model.Ids());
    EXPECT_EQ(Load(*graph, walked).inserted, 0);
  }
}

}  // namespace
}  // namespace twohop
