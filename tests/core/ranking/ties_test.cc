// The ranking on graphs where many vertices tie, or where vertices that are no hubs lead it.

#include <random>

#include <gmock/gmock.h>

#include "tests/support/changes.h"
#include "tests/support/shapes.h"

namespace twohop {
namespace {

TextEdges FollowersOf(const std::string& celebrity, int count) {
  TextEdges edges;
  for (int i = 0; i < count; ++i) edges.emplace_back(std::to_string(i * 7919 % count), celebrity);
  return edges;
}

TEST(Ties, StoreNoSketchAndGoById) {
  TextEdges two_hubs = FollowersOf("a", 2000);
  std::ranges::copy(FollowersOf("b", 2000), std::back_inserter(two_hubs));
  for (const TextEdges& edges : {Ring(3000), Grid(50), FollowersOf("star", 2500), two_hubs}) {
    for (const bool directed : {false, true}) {
      const auto graph = NewGraph({.directed = directed, .shards = 2, .top_capacity = 30});
      Load(*graph, edges, 100);
      graph->Settle();
      EXPECT_TRUE(IsSettledCopyOf(*graph, Model(directed, edges))) << edges[0].second;
      const std::vector<ShardStats> shards = graph->Stats().shards;
      EXPECT_LE(shards[0].stored_sketches + shards[1].stored_sketches, 2);
    }
  }
}

TEST(Ties, ThatWaitToBeScoredMakeTheRankingIncomplete) {
  const auto graph = NewGraph({.top_capacity = 10});
  Load(*graph, Ring(30'000));
  Load(*graph, TextEdges{{"x", "1"}, {"x", "100"}, {"x", "200"}, {"x", "300"}, {"x", "400"}});
  EXPECT_TRUE(graph->Top(1)->candidates_cut_off);
  graph->Settle();
  EXPECT_EQ(graph->Top(1)->vertices[0], (RankedVertex{"x", 10}));
}

TEST(Ties, AmongACelebritysFollowersAreNotRevisitedWhenItGrows) {
  TextEdges edges = FollowersOf("star", 20'000);
  const auto graph = NewGraph({.directed = true, .shards = 2, .top_capacity = 10});
  Load(*graph, edges);
  for (int i = 0; i < 20; ++i) {
    edges.emplace_back("star", "idol" + std::to_string(i));
    Load(*graph, std::span(edges).last(1));
    graph->Settle();
  }
  EXPECT_LT(graph->Stats().updates.applied, 30'000);
  EXPECT_EQ(graph->Top(3)->vertices,
            (std::vector<RankedVertex>{{"star", 20}, {"0", 11}, {"1", 11}}));
}

TEST(Ties, ThatWerePassedOverReturnOnceThoseBeforeThemAreDeleted) {
  // The followers rank below a clique while the first of them are deleted, so no member falls.
  Changes changes = InsertionsOf(FollowersOf("star", 1000));
  std::ranges::copy(InsertionsOf(Clique(12, "clique")), std::back_inserter(changes));
  std::vector<std::string> followers(1000);
  for (size_t i = 0; i < followers.size(); ++i) followers[i] = changes[i].u;
  std::ranges::sort(followers);
  for (int i = 0; i < 100; ++i) changes.push_back({Change::kDelete, followers[i], "star"});
  for (int i = 0; i < 30; ++i)
    changes.push_back({Change::kInsert, "star", "idol" + std::to_string(i)});

  const auto graph = NewGraph({.phi = 0, .top_capacity = 5});
  const auto directed = NewGraph({.directed = true, .phi = 0, .top_capacity = 5});
  for (Graph* one : {graph.get(), directed.get()}) {
    Load(*one, changes, 10);
    one->Settle();
    EXPECT_TRUE(IsSettledCopyOf(*one, Survivors(one->options().directed, changes).AsModel()));
  }
}

TEST(Ties, DeletedInTheOrderOfTheRankingCostAConstantEach) {
  const auto operations_for = [](int size) {
    const auto graph = NewGraph({.registers = 64, .top_capacity = 10});
    Load(*graph, Ring(size, "v"));
    graph->Settle();
    Changes deletions;
    for (int i = 0; i < size; ++i)
      deletions.push_back({Change::kDeleteVertex, "v" + std::to_string(i)});
    std::ranges::sort(deletions, {}, &Change::u);
    const uint64_t before = graph->Stats().updates.heap_operations;
    Load(*graph, deletions, 100);
    graph->Settle();
    EXPECT_EQ(graph->Stats().vertices, 0);
    return static_cast<double>(graph->Stats().updates.heap_operations - before) / size;
  };
  EXPECT_LT(operations_for(40'000), 1.5 * operations_for(10'000));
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
    EXPECT_LE(graph->Stats().shards[0].stored_sketches, 2);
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
