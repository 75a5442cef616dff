// Graphs on which a user can work out the answer by hand, with the default settings.

#include <gmock/gmock.h>

#include "core/engine/graph_reader.h"
#include "core/query/ball_bounds.h"
#include "tests/support/changes.h"
#include "tests/support/shapes.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

using testing::ElementsAre;

std::unique_ptr<Graph> GraphOf(const std::vector<TextEdges>& parts, GraphOptions options = {}) {
  auto graph = NewGraph(options);
  for (const TextEdges& part : parts) Load(*graph, part);
  return graph;
}

SizeAnswer SizeOf(const Graph& graph, std::string_view id, const QueryOptions& options = {}) {
  return *graph.Sizes({&id, 1}, options)->answers[0];
}

JaccardAnswer JaccardOf(const Graph& graph, Graph::IdPair pair, const QueryOptions& options = {}) {
  return graph.Jaccards({&pair, 1}, options)->answers[0];
}

TEST(ByHand, APathOfThreeIsRankedExactlyInEveryModeAndWithEverySeed) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    const auto graph = GraphOf({{{"a", "b"}, {"b", "c"}}}, {.registers = 64, .seed = seed});
    for (const Mode mode : {Mode::kAuto, Mode::kSketch, Mode::kExact}) {
      const Ranking top = *graph->Top(10, {mode});
      EXPECT_THAT(top.vertices, ElementsAre(RankedVertex{"b", 2}, RankedVertex{"a", 1.5},
                                            RankedVertex{"c", 1.5}));
      EXPECT_TRUE(top.exact);
      EXPECT_FALSE(top.candidates_cut_off);
    }
  }
}

TEST(ByHand, AStarIsExactAtAnySizeEvenBeforeSettling) {
  for (const uint64_t leaves : {5000, 250'000}) {
    const auto graph = GraphOf({Stars(1, static_cast<int>(leaves))});
    const auto size = static_cast<double>(leaves);
    for (const Mode mode : {Mode::kAuto, Mode::kSketch}) {
      const Ranking top = *graph->Top(2, {mode});
      EXPECT_EQ(top.vertices[0], (RankedVertex{"hub0", size}));
      EXPECT_EQ(top.vertices[1].score, size / 2 + 0.5);
      EXPECT_TRUE(top.exact);
      EXPECT_EQ(SizeOf(*graph, "17", {mode}),
                (SizeAnswer{1, leaves + 1, leaves + 1, leaves + 1, true}));
      EXPECT_TRUE(JaccardOf(*graph, {"17", "18"}, {mode}).exact);
    }
  }
}

TEST(ByHand, AStarBesideAnotherGraphIsExactToo) {
  const auto graph = GraphOf({Stars(2, 20'000), Ring(1000, "ring")});
  EXPECT_EQ(SizeOf(*graph, "hub1", {Mode::kSketch}),
            (SizeAnswer{20'000, 20'001, 20'001, 20'001, true}));
}

TEST(ByHand, TheLeavesOfASlightlyLargerStarRankFirstInASmallGraph) {
  for (uint64_t seed = 0; seed < 8; ++seed) {
    const auto graph = GraphOf({Stars(1, 3000, "a"), Stars(1, 3001, "b")}, {.seed = seed});
    EXPECT_THAT(graph->Top(3)->vertices,
                ElementsAre(RankedVertex{"bhub0", 3001}, RankedVertex{"ahub0", 3000},
                            RankedVertex{"b0", 1501}));
  }
}

// These hubs are too large to scan, and their order by degree changes twice.
TEST(ByHand, AVeryLargeHubIsAtLeastItsLargestNeighboursOneBall) {
  const auto graph =
      GraphOf({Stars(3, 66'000), Clique(3, "hub")}, {.registers = 64, .top_capacity = 1});
  const auto anchor_degree = [](const Graph& of) {
    const GraphReader reader(of);
    const Store& store = reader.store();
    return store.state(AnchorOfLargeHub(store, *store.Find("hub1"))).out.size();
  };
  Load(*graph, TextEdges{{"hub1", "x"}, {"hub2", "x"}, {"hub2", "y"}, {"hub2", "z"}});
  EXPECT_EQ(anchor_degree(*graph), 66'005);
  EXPECT_EQ(anchor_degree(*CopyThroughSnapshot(*graph, graph->options())), 66'005);
  Load(*graph, TextEdges{{"hub0", "x"}, {"hub0", "y"}});
  Load(*graph, Changes{{Change::kDelete, "hub2", "x"},
                       {Change::kDelete, "hub2", "y"},
                       {Change::kDelete, "hub2", "z"}});
  EXPECT_EQ(anchor_degree(*graph), 66'004);
  EXPECT_GT(SizeOf(*graph, "hub1").lower, 66'004);
}

TEST(ByHand, EveryVertexOfACliqueScoresItsDegree) {
  const auto graph = GraphOf({Clique(1000)});
  EXPECT_EQ(graph->Scores(std::array<std::string_view, 1>{"5"})->answers[0],
            (ScoreAnswer{999, 999, 999, 999, true}));
}

TEST(ByHand, TheHubsOfTwoStarsShareNothing) {
  const JaccardAnswer got = JaccardOf(*GraphOf({Stars(2, 5000)}), {"hub0", "hub1"});
  EXPECT_TRUE(got.exact);
  EXPECT_EQ(got.intersection, (Estimate{0, 0, 0}));
  EXPECT_EQ(got.union_size, (Estimate{10'002, 10'002, 10'002}));
}

TEST(ByHand, ASmallSetIsComparedExactlyWithAHubOfAnySize) {
  const auto graph =
      GraphOf({Stars(1, 100'000), {{"v", "1"}, {"v", "2"}, {"v", "3"}, {"v", "x"}, {"x", "y"}}});
  for (const Mode mode : {Mode::kAuto, Mode::kSketch}) {
    const JaccardAnswer one_hop =
        JaccardOf(*graph, {"v", "hub0"}, {.mode = mode, .set = Neighbourhood::kB1});
    EXPECT_TRUE(one_hop.exact);
    EXPECT_EQ(one_hop.intersection.value, 3);
    // B2(v) also has the hub, x and y, and the hub's ball has all but those last two.
    const JaccardAnswer two_hops = JaccardOf(*graph, {"v", "hub0"}, {mode});
    EXPECT_EQ(two_hops.intersection.upper, 5);
    EXPECT_EQ(two_hops.containment.upper, 5.0 / 7);
  }
}

TEST(ByHand, ExactReachReadsEachAdjacencyOnce) {
  const TextEdges star = Stars(1, 40'000);
  const auto graph = GraphOf({star});
  std::vector<std::string_view> leaves;
  for (const auto& [hub, leaf] : star) leaves.emplace_back(leaf);
  EXPECT_EQ(graph->Reach(leaves, {.mode = Mode::kExact, .max_exact_work = 80'000})->size, 40'001);
  EXPECT_TRUE(Fails(graph->Reach(leaves, {.mode = Mode::kExact, .max_exact_work = 79'999}),
                    absl::StatusCode::kResourceExhausted, "79999"));
}

// Separate searches would read both hubs for each of the 60 vertices between them.
TEST(ByHand, ExactRescoringReadsASharedHubOnce) {
  TextEdges between;
  for (int i = 0; i < 120; ++i) {
    between.emplace_back("between" + std::to_string(i / 2), "hub" + std::to_string(i % 2));
  }
  const auto graph = GraphOf({Stars(2, 20'000), between, {{"0", "20000"}}});
  graph->Settle();
  const absl::StatusOr<Ranking> top =
      graph->Top(62, {.mode = Mode::kExact, .max_exact_work = 150'000});
  ASSERT_OK(top);
  EXPECT_EQ(top->vertices.back().score, 2 + (40'000 + 59) / 2.0);
}

}  // namespace
}  // namespace twohop
