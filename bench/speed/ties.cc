// Measures graphs in which nearly all scores tie, so that the ranking can rule no vertex out.

#include <array>
#include <cmath>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/core_run.h"
#include "tests/support/status_matchers.h"

namespace twohop::bench {
namespace {

Workload RingOf(uint32_t vertices) {
  std::vector<Edge> edges;
  edges.reserve(vertices);
  for (uint32_t v = 0; v < vertices; ++v) edges.emplace_back(v, (v + 1) % vertices);
  return Workload::FromEdges("a ring", std::move(edges));
}

Workload GridOf(uint32_t vertices) {
  const auto side = static_cast<uint32_t>(std::sqrt(vertices));
  std::vector<Edge> edges;
  for (uint32_t v = 0; v < side * side; ++v) {
    if (v % side > 0) edges.emplace_back(v - 1, v);
    if (v >= side) edges.emplace_back(v - side, v);
  }
  return Workload::FromEdges("a grid", std::move(edges));
}

// Each of the last edges changes the 2-ball of every follower.
constexpr uint32_t kFollowedByCelebrity = 20;

Workload CelebrityOf(uint32_t vertices) {
  std::vector<Edge> edges;
  for (uint32_t v = 1; v < vertices; ++v) edges.emplace_back(v, 0);
  for (uint32_t i = 0; i < kFollowedByCelebrity; ++i) edges.emplace_back(0, vertices + i);
  Workload workload = Workload::FromEdges("a directed celebrity", std::move(edges));
  workload.directed = true;
  return workload;
}

double BytesForEachVertexAndEdge(const Graph& graph) {
  const GraphStats stats = graph.Stats();
  double bytes = 0;
  for (const ShardStats& shard : stats.shards) bytes += static_cast<double>(shard.bytes);
  return bytes / static_cast<double>(stats.vertices + stats.edges);
}

struct TiedRuns {
  // The last edges come one at a time, and the graph settles after each.
  void Run() {
    const size_t split = workload.edges.size() - kFollowedByCelebrity;
    const CoreRun run(DefaultsFor(workload), workload.Batches(0, split));
    const double singles = SecondsFor([&] {
      for (const EdgeBatch& batch : workload.Batches(split, workload.edges.size(), 1)) {
        EXPECT_OK(run.graph->Apply(batch));
        run.graph->Settle();
      }
    });
    ingest.Add(run.ingest_seconds + run.settle_seconds + singles);
    bytes = BytesForEachVertexAndEdge(*run.graph);
    if (ingest.size() == 1)
      Verify(*run.graph, workload, PlainGraph(workload, workload.edges.size()));

    EdgeBatch everything;
    for (uint64_t v = 0; v < workload.vertices; ++v) EXPECT_OK(everything.DeleteVertex(v));
    deletion.Add(SecondsFor([&] {
      EXPECT_EQ(run.graph->Apply(everything)->deleted_vertices, workload.vertices);
      run.graph->Settle();
    }));
  }

  Workload workload;
  Samples ingest;
  Samples deletion;
  double bytes = 0;
};

}  // namespace

void MeasureTies(const Workload& workload, const Settings& settings) {
  // A directed graph also lists in-neighbours, so each shape is compared with a graph of its kind.
  std::array<double, 2> usual{};
  for (const bool directed : {false, true}) {
    GraphOptions options = DefaultsFor(workload);
    options.directed = directed;
    double& bytes = usual[directed ? 1 : 0];
    bytes = BytesForEachVertexAndEdge(*CoreRun(options, workload.Batches()).graph);
    Report(workload.name + (directed ? ", directed" : ", undirected"),
           fmt::format("{:.1f} bytes for each vertex and edge", bytes));
  }
  const auto vertices = static_cast<uint32_t>(std::max(100.0, 250'000 * settings.scale));
  for (const auto make : {RingOf, GridOf, CelebrityOf}) {
    TiedRuns small{make(vertices)};
    TiedRuns large{make(10 * vertices)};
    for (int run = 0; run < settings.runs; ++run) {
      small.Run();
      large.Run();
    }
    Report(fmt::format("{} of {} vertices", large.workload.name, large.workload.vertices),
           fmt::format("{:.1f} bytes, or {:.2f}x", large.bytes,
                       large.bytes / usual[large.workload.directed ? 1 : 0]));
    for (const auto& [name, times] : {std::pair("  ingest", &TiedRuns::ingest),
                                      {"  deleting every vertex", &TiedRuns::deletion}}) {
      Report(name, fmt::format("{}, {:.1f}x that of a tenth the size", (large.*times).Describe("s"),
                               (large.*times).median() / (small.*times).median()));
    }
  }
}

}  // namespace twohop::bench
