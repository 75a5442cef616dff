#include <random>
#include <thread>

#include <gmock/gmock.h>

#include "core/engine/engine.h"
#include "core/snapshot/edge_cursor.h"
#include "tests/support/changes.h"
#include "tests/support/shapes.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

uint64_t BytesOf(const Graph& graph) {
  uint64_t bytes = 0;
  for (const ShardStats& shard : graph.Stats().shards) bytes += shard.bytes;
  return bytes;
}

// A power law with long ids, and then the deletion of nine tenths of its vertices.
struct GrowthAndDecline {
  GrowthAndDecline() {
    std::set<std::string> ids;
    for (const auto& [u, v] : MessyStream(30'000, 60'000, 1)) {
      const auto padded = [](const std::string& id) {
        return id + std::string(id.size() * 20, '.');
      };
      growth.push_back(
          {Change::kInsert, *ids.insert(padded(u)).first, *ids.insert(padded(v)).first});
    }
    for (const std::string& id : ids) {
      if (std::hash<std::string>()(id) % 10 > 0) decline.push_back({Change::kDeleteVertex, id});
    }
  }

  Changes growth;
  Changes decline;
};

TEST(Compaction, GivesBackWhatDeletionsFreeAndChangesNoAnswer) {
  const auto [growth, decline] = GrowthAndDecline();
  for (const bool directed : {false, true}) {
    const GraphOptions options{.directed = directed, .shards = 2, .top_capacity = 40};
    const auto graph = NewGraph(options);
    Load(*graph, growth);
    graph->Settle();
    const uint64_t peak = BytesOf(*graph);
    Load(*graph, decline);
    graph->Settle();
    EXPECT_LT(BytesOf(*graph), peak / 3);

    TextEdges left = EdgeCursor(*graph).Next(SIZE_MAX);
    EXPECT_TRUE(IsSettledCopyOf(*graph, Model(directed, left)));
    const TextEdges more = MessyStream(500, 2000, 2);
    Load(*graph, more);
    graph->Settle();
    std::ranges::copy(more, std::back_inserter(left));
    EXPECT_TRUE(IsSettledCopyOf(*graph, Model(directed, left)));
  }
}

TEST(Compaction, MayBeInterruptedByChangesAndQueriesAtAnyPoint) {
  for (uint64_t seed = 0; seed < 4; ++seed) {
    const bool directed = seed % 2 == 1;
    const auto graph =
        NewGraph({.directed = directed, .registers = 64, .shards = 2, .top_capacity = 20});
    // Rows that come first and are deleted make the hubs after them move.
    Load(*graph, Ring(3000, std::string(300, 'x')));
    const Changes stream = MessyChanges(600, 4000, seed);
    Load(*graph, std::span(stream).first(3000));
    Changes ring;
    for (const auto& [u, v] : Ring(3000, std::string(300, 'x')))
      ring.push_back({Change::kDeleteVertex, u});
    Load(*graph, ring);
    std::mt19937_64 random(seed);
    for (size_t i = 3000; i < stream.size(); i += 20) {
      while (!graph->position().settled) graph->SettleSome();
      for (uint64_t steps = random() % 6; steps > 0; --steps) graph->SettleSome();
      EXPECT_OK(graph->Top(20, {Mode::kExact}));
      Load(*graph, std::span(stream).subspan(i, 20));
    }
    graph->Settle();
    EXPECT_TRUE(IsSettledCopyOf(*graph, Survivors(directed, stream).AsModel())) << seed;
  }
}

TEST(Compaction, RenumbersNothingUnderAnExport) {
  const auto graph = NewGraph({.directed = true});
  Load(*graph, Ring(1000, "gone"));
  Load(*graph, Ring(100, "kept"));
  Changes deletions;
  for (const auto& [u, v] : Ring(1000, "gone")) deletions.push_back({Change::kDeleteVertex, u});
  uint64_t pinned_bytes = 0;
  {
    EdgeCursor cursor(*graph);
    Load(*graph, deletions);
    graph->Settle();
    pinned_bytes = BytesOf(*graph);
    EXPECT_THAT(cursor.Next(1000), testing::UnorderedElementsAreArray(Ring(100, "kept")));
  }
  graph->Settle();
  EXPECT_LT(BytesOf(*graph), pinned_bytes);
}

TEST(DeleteAll, LeavesWhatANewGraphHasEvenBesideQueries) {
  for (const bool directed : {false, true}) {
    const GraphOptions options{.directed = directed, .shards = 2, .top_capacity = 30};
    const auto graph = NewGraph(options);
    Load(*graph, MessyChanges(20'000, 40'000, 1));
    const GraphStats before = graph->Stats();
    EdgeBatch batch;
    ASSERT_OK(batch.DeleteAll());
    {
      const std::jthread reader([&](const std::stop_token& stop) {
        while (!stop.stop_requested()) EXPECT_OK(graph->Top(30, {Mode::kExact}));
      });
      EXPECT_EQ(*graph->Apply(batch), (EdgeCounts{.deleted_vertices = before.vertices,
                                                  .edges_of_deleted_vertices = before.edges}));
    }
    graph->Settle();
    EXPECT_LE(BytesOf(*graph), BytesOf(*NewGraph(options)) + 4096);

    const TextEdges edges = MessyStream(500, 4000, 2);
    Load(*graph, edges);
    graph->Settle();
    EXPECT_TRUE(IsSettledCopyOf(*graph, Model(directed, edges)));
  }
}

TEST(GrowthBound, HoldsOnEveryShapeEvenWhenAllTablesDoubleAtOnce) {
  TextEdges by_layers;
  for (int step = 1; step < 200; ++step) {
    for (int v = 0; v < 2000; ++v)
      by_layers.emplace_back(std::to_string(v), std::to_string((v + step) % 2000));
  }
  for (const TextEdges& edges : {by_layers, Stars(1, 400'000), Ring(100'000)}) {
    const auto graph = NewGraph({.registers = 4096});
    constexpr size_t kBatch = 2000;
    for (size_t first = 0; first < edges.size(); first += kBatch) {
      const uint64_t most = BytesOf(*graph) + Engine::Of(*graph).growth_bound().For(kBatch);
      ASSERT_OK(
          graph->Apply(BatchOf(std::span(edges).subspan(first, kBatch)), {.backlog = kInBulk}));
      ASSERT_LE(BytesOf(*graph), most) << first;
    }
  }
}

}  // namespace
}  // namespace twohop
