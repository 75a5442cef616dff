// The reference against the paper's theorems, and the core against the reference.

#include <algorithm>
#include <random>

#include <gtest/gtest.h>

#include "client/generator/power_law.h"
#include "core/reference/algorithms.h"
#include "core/store/store.h"
#include "tests/support/graphs.h"

namespace twohop {
namespace {

using reference::Edge;
using reference::ExactSet;
using ExactBaseline = reference::Baseline<ExactSet>;
using ExactLazy = reference::LazyAlg<ExactSet>;

std::vector<Edge> PowerLaw(uint32_t vertices, size_t count, uint64_t seed) {
  PowerLawEdges source(vertices, seed);
  std::vector<Edge> edges(count);
  for (Edge& edge : edges) edge = source.Next();
  return edges;
}

TextEdges AsText(std::span<const Edge> edges) {
  TextEdges text;
  for (const auto& [u, v] : edges) text.emplace_back(std::to_string(u), std::to_string(v));
  return text;
}

template <typename Algorithm>
Algorithm After(Algorithm algorithm, std::span<const Edge> edges) {
  for (const auto& [u, v] : edges) algorithm.Insert(u, v);
  return algorithm;
}

std::vector<uint8_t> SketchOfSet(const ExactSet& set, const GraphOptions& options) {
  std::vector<std::string> ids;
  for (const uint32_t v : set.members()) ids.push_back(std::to_string(v));
  return SketchOf(std::vector<std::string_view>(ids.begin(), ids.end()), options);
}

// The least, over vertices, of the mean share of the true ball that a run finds.
template <typename Run>
double LeastCoverage(const ExactBaseline& truth, uint32_t n, int runs, Run run) {
  std::vector<double> coverage(n);
  for (int seed = 0; seed < runs; ++seed) {
    const ExactLazy lazy = run(seed);
    for (uint32_t v = 0; v < n; ++v) {
      const auto& ball = truth.ball2(v).members();
      EXPECT_TRUE(std::ranges::all_of(lazy.ball2(v).members(),
                                      [&](uint32_t y) { return ball.contains(y); }));
      coverage[v] += lazy.ball2(v).Size() / truth.ball2(v).Size() / runs;
    }
  }
  return std::ranges::min(coverage);
}

TEST(Reference, BaselineAndInitGiveTheTrueBalls) {
  for (const bool directed : {false, true}) {
    const std::vector<Edge> edges = PowerLaw(200, 700, 1);
    const Model model(directed, AsText(edges));
    const auto inserted = After(ExactBaseline(200, directed, {}), edges);
    const ExactLazy initial(200, directed, {}, {}, edges);
    for (const std::string_view id : model.Ids()) {
      const uint32_t v = std::stoi(std::string(id));
      EXPECT_EQ(inserted.ball2(v).members().size(), model.Ball(id).size());
      EXPECT_EQ(inserted.ball2(v).members(), initial.ball2(v).members());
    }
  }
}

TEST(Reference, RandomOrderCoversOneOverOnePlusPhiOfEveryBall) {
  std::vector<Edge> edges = PowerLaw(250, 700, 2);
  const ExactBaseline truth(250, false, {}, edges);
  for (const double phi : {0.25, 1.0}) {
    const double coverage = LeastCoverage(truth, 250, 30, [&](int seed) {
      std::ranges::shuffle(edges, std::mt19937_64(seed));
      return After(ExactLazy(250, false, {}, {.phi = phi, .k = 0}), edges);
    });
    EXPECT_GE(coverage, 1 / (1 + phi));
    EXPECT_LT(coverage, 1);
  }
}

// A tree has no short cycle, so gamma is 0. Each inner vertex stops one edge short of a flush.
TEST(Reference, RandomUpdatesCoverALocallySparseGraphInAdversarialOrder) {
  constexpr uint32_t kInner = 8;
  std::vector<Edge> edges;
  uint32_t n = 1 + kInner;
  for (uint32_t x = 1; x <= kInner; ++x) {
    edges.emplace_back(0, x);
    for (int leaf = 0; leaf < 62; ++leaf) edges.emplace_back(x, n++);
  }
  const ExactBaseline truth(n, false, {}, edges);
  const auto coverage = [&](int k) {
    return LeastCoverage(truth, n, 10, [&](uint64_t seed) {
      return After(ExactLazy(n, false, {}, {.phi = 1, .k = k, .seed = seed}), edges);
    });
  };
  constexpr double kEpsilon = 0.25;
  EXPECT_GE(coverage(static_cast<int>(4 / kEpsilon)), 1 - kEpsilon);
  EXPECT_LT(coverage(0), 1 - kEpsilon);
}

TEST(Reference, UnionsPerEdgeStayWithinTheAmortisedBoundAsDoTheCores) {
  std::vector<Edge> star;
  std::vector<Edge> clique;
  for (uint32_t v = 1; v < 400; ++v) star.emplace_back(0, v);
  for (uint32_t u = 0; u < 50; ++u) {
    for (uint32_t v = 0; v < u; ++v) clique.emplace_back(u, v);
  }
  struct Nothing {
    void Add(uint32_t /*v*/) {}
    void Unite(const Nothing& /*other*/) {}
  };
  for (const std::vector<Edge>& edges : {star, clique, PowerLaw(400, 3000, 3)}) {
    for (const GraphOptions options : {GraphOptions{.phi = 0.1, .k = 0}, {}, {.phi = 1, .k = 8}}) {
      const double most = UnionsPerEdgeBound(options) * static_cast<double>(edges.size());
      const reference::LazyAlg<Nothing> lazy(400, false, {}, {options.phi, options.k});
      EXPECT_LE(After(lazy, edges).unions(), most);

      const auto graph = NewGraph(options);
      Load(*graph, AsText(edges), 10);
      const UpdateCounts updates = graph->Stats().updates;
      EXPECT_EQ(updates.heavy, 2 * edges.size());
      EXPECT_LE(updates.unions(), most);
    }
  }
  EXPECT_GT(After(reference::Baseline<Nothing>(400, false, {}), star).unions(),
            UnionsPerEdgeBound({}) * static_cast<double>(star.size()));
}

// The paper's lower bound: a complete bipartite graph, and then new leaves for one of its sides.
TEST(Reference, TheLowerBoundInstanceLosesCoverageWhichAQueryOrSettlingRestores) {
  constexpr uint32_t kSide = 72;
  std::vector<Edge> bipartite;
  std::vector<Edge> leaves;
  uint32_t n = 2 * kSide;
  for (uint32_t x = kSide; x < 2 * kSide; ++x) {
    for (uint32_t u = 0; u < kSide; ++u) bipartite.emplace_back(u, x);
    for (int leaf = 0; leaf < 9; ++leaf) leaves.emplace_back(x, n++);
  }
  const auto lazy = After(ExactLazy(n, false, {}, {.phi = 0.25, .k = 2}, bipartite), leaves);
  EXPECT_LT(lazy.ball2(0).Size() / n, 0.5);

  const auto graph = NewGraph({.phi = 0.25, .k = 2});
  TextEdges stream = AsText(bipartite);
  Load(*graph, stream);
  graph->Settle();
  Load(*graph, AsText(leaves), 1);
  EXPECT_LT(SizeEstimator(512).Size(RegisterSumOf(StoredSketchOf(*graph, "0"))), 0.6 * n);
  const auto asked = graph->Sketch("0");

  graph->Settle();
  EXPECT_EQ(asked, graph->Sketch("0"));
  std::ranges::copy(AsText(leaves), std::back_inserter(stream));
  EXPECT_TRUE(IsSettledCopyOf(*graph, Model(false, stream)));
}

TEST(Reference, KmvAndMinHashEstimateWhatExactSetsHold) {
  double size_error = 0;
  double jaccard_error = 0;
  constexpr int kSeeds = 40;
  for (int seed = 0; seed < kSeeds; ++seed) {
    std::mt19937_64 random(seed);
    std::vector<reference::TabulationHash> hashes;
    while (hashes.size() < 100) hashes.emplace_back(random);
    std::array kmv = {reference::Kmv<32>(hashes[0]), reference::Kmv<32>(hashes[0])};
    const auto empty = reference::MinHash<100>(std::span(hashes).first<100>());
    std::array minhash = {empty, empty};
    for (uint32_t v = 0; v < 400; ++v) {
      if (v == 20) {
        EXPECT_EQ(kmv[0].Size(), 20);
      }
      for (uint32_t side = 0; side < 2; ++side) {
        kmv[side].Add(v + 200 * side);
        minhash[side].Add(v + 200 * side);
      }
    }
    kmv[0].Unite(kmv[1]);
    size_error += (kmv[0].Size() / 600 - 1) / kSeeds;
    minhash[0].Unite(minhash[1]);
    jaccard_error += (minhash[0].Jaccard(minhash[1]) - 400.0 / 600) / kSeeds;
  }
  EXPECT_NEAR(size_error, 0, 4 * 0.183 / std::sqrt(kSeeds));
  EXPECT_NEAR(jaccard_error, 0, 4 * 0.047 / std::sqrt(kSeeds));
}

// Edges that make hubs of the vertices below `count`, so that each of those stores its sketch.
std::vector<Edge> LeavesFor(uint32_t count, uint32_t first_leaf) {
  std::vector<Edge> edges;
  edges.reserve(size_t{NeighbourSet::kHubDegree} * count);
  for (uint32_t leaf = 0; leaf < NeighbourSet::kHubDegree * count; ++leaf)
    edges.emplace_back(leaf / NeighbourSet::kHubDegree, first_leaf + leaf);
  return edges;
}

TEST(LazyCore, WithBatchesOfOneAndNoRandomUpdatesEqualsTheReference) {
  const std::vector<Edge> edges = PowerLaw(300, 2400, 4);
  const std::vector<Edge> start = LeavesFor(300, 300);
  for (const bool directed : {false, true}) {
    for (const auto& [phi, shards] : {std::pair(0.25, 1), {0.5, 2}, {1.0, 7}}) {
      const auto graph = NewGraph({.directed = directed, .phi = phi, .k = 0, .shards = shards});
      Load(*graph, AsText(start));
      graph->Settle();
      ExactLazy lazy(300 + start.size(), directed, {}, {.phi = phi, .k = 0}, start);
      for (size_t done = 0; done < edges.size(); done += 800) {
        const auto part = std::span(edges).subspan(done, 800);
        Load(*graph, AsText(part), 1);
        lazy = After(std::move(lazy), part);
        ASSERT_FALSE(graph->position().settled);
        for (uint32_t v = 0; v < 300; ++v) {
          ASSERT_EQ(StoredSketchOf(*graph, std::to_string(v)),
                    SketchOfSet(lazy.ball2(v), graph->options()));
        }
      }
    }
  }
}

TEST(LazyCore, InBatchesAStoredSketchLiesBetweenTheReferenceAndTheTruth) {
  const std::vector<Edge> edges = PowerLaw(600, 5000, 5);
  const auto graph = NewGraph({.phi = 1, .k = 0, .shards = 2, .top_capacity = 3});
  Load(*graph, AsText(edges), 200);
  const auto lazy = After(ExactLazy(600, false, {}, {.phi = 1, .k = 0}), edges);
  const ExactBaseline truth(600, false, {}, edges);
  int ahead = 0;
  for (uint32_t v = 0; v < 600; ++v) {
    if (truth.ball1(v).Size() <= NeighbourSet::kHubDegree) continue;
    const std::vector<uint8_t> sketch = StoredSketchOf(*graph, std::to_string(v));
    const std::vector<uint8_t> least = SketchOfSet(lazy.ball2(v), graph->options());
    EXPECT_TRUE(std::ranges::equal(sketch, least, std::greater_equal()));
    EXPECT_TRUE(std::ranges::equal(sketch, SketchOfSet(truth.ball2(v), graph->options()),
                                   std::less_equal()));
    ahead += sketch != least ? 1 : 0;
  }
  EXPECT_GT(ahead, 0);
}

TEST(LazyCore, RandomUpdatesReachAHubsNeighboursEvenly) {
  constexpr int kLeaves = 64;
  std::array<int, kLeaves> reached{};
  int total = 0;
  for (uint64_t seed = 0; seed < 60; ++seed) {
    const auto graph = NewGraph({.phi = 1, .k = 32, .registers = 4096, .seed = seed});
    TextEdges star;
    for (int i = 0; i < kLeaves; ++i) star.emplace_back("hub", std::to_string(i));
    Load(*graph, star);
    Load(*graph, AsText(LeavesFor(kLeaves, kLeaves)));
    graph->Settle();
    std::array<std::vector<uint8_t>, kLeaves> before;
    for (int i = 0; i < kLeaves; ++i) before[i] = StoredSketchOf(*graph, std::to_string(i));
    Load(*graph, TextEdges{{"hub", "new"}});
    for (int i = 0; i < kLeaves; ++i) {
      const int change = StoredSketchOf(*graph, std::to_string(i)) != before[i] ? 1 : 0;
      reached[i] += change;
      total += change;
    }
  }
  // Each of the 32 draws picks one of 65 neighbours.
  const double expected = 60 * (1 - std::pow(64.0 / 65, 32));
  EXPECT_NEAR(total, expected * kLeaves, 0.05 * expected * kLeaves);
  for (const int count : reached) EXPECT_NEAR(count, expected, 4 * std::sqrt(expected));
}

}  // namespace
}  // namespace twohop
