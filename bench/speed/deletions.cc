// Times deletions: mixed into a stream, aimed at one hub, and as a sliding window.

#include <random>
#include <thread>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/core_run.h"
#include "tests/support/graphs.h"
#include "tests/support/status_matchers.h"

namespace twohop::bench {
namespace {

constexpr size_t kChangesPerBatch = 16'384;

EdgeBatch& LastWithRoom(std::vector<EdgeBatch>& batches) {
  if (batches.empty() || batches.back().size() >= kChangesPerBatch) batches.emplace_back();
  return batches.back();
}

// Checks `graph` against a fresh load of the edges that are left.
void VerifyAgainstFresh(const Graph& graph, std::span<const Edge> left, const Workload& workload) {
  std::vector<EdgeBatch> batches;
  for (const auto& [u, v] : left)
    EXPECT_OK(LastWithRoom(batches).Add(workload.Id(u), workload.Id(v)));
  const CoreRun fresh(graph.options(), batches);
  EXPECT_EQ(graph.Stats().edges, left.size());
  const Ranking best = *fresh.graph->Top(100);
  EXPECT_EQ(graph.Top(best.vertices.size())->vertices, best.vertices);
  for (size_t i = 0; i < left.size(); i = 2 * i + 1) {
    const std::string id = workload.Id(left[i].first);
    EXPECT_EQ(graph.Sketch(id), fresh.graph->Sketch(id)) << id;
  }
}

void MeasureMixedStream(const Workload& workload, int runs) {
  std::vector<EdgeBatch> mixed;
  std::vector<Edge> left;
  std::mt19937_64 random(1);
  size_t changes = 0;
  for (size_t next = 0; next < workload.edges.size(); ++changes) {
    if (!left.empty() && random() % 10 == 0) {
      std::swap(left[random() % left.size()], left.back());
      EXPECT_OK(LastWithRoom(mixed).Delete(workload.Id(left.back().first),
                                           workload.Id(left.back().second)));
      left.pop_back();
    } else {
      left.push_back(workload.edges[next++]);
      EXPECT_OK(
          LastWithRoom(mixed).Add(workload.Id(left.back().first), workload.Id(left.back().second)));
    }
  }
  const std::vector<EdgeBatch> plain = workload.Batches();
  Samples alone;
  Samples with;
  Samples settling;
  for (int i = 0; i < runs; ++i) {
    alone.Add(1e9 * CoreRun(DefaultsFor(workload), plain).ingest_seconds /
              static_cast<double>(workload.edges.size()));
    const CoreRun run(DefaultsFor(workload), mixed);
    with.Add(1e9 * run.ingest_seconds / static_cast<double>(changes));
    settling.Add(run.settle_seconds);
    if (i == 0) VerifyAgainstFresh(*run.graph, left, workload);
  }
  Report("insertions alone", alone.Describe("ns a change"));
  Report("with 10% random deletions", with.Describe("ns a change"));
  Report("settling after those", settling.Describe("s"));
  ReportRatio("speed with deletions against without", alone.median() / with.median());
}

// Deletes every edge of a star, each in a batch of its own, and returns the seconds that this
// takes.
double EmptyAHub(uint64_t leaves, const GraphOptions& options, Samples& query_milliseconds) {
  std::vector<EdgeBatch> batches;
  for (uint64_t leaf = 1; leaf <= leaves; ++leaf)
    EXPECT_OK(LastWithRoom(batches).Add(uint64_t{0}, leaf));
  const CoreRun run(options, batches);
  const std::jthread reader([&](const std::stop_token& stop) {
    const std::array<std::string_view, 1> hub = {"0"};
    while (!stop.stop_requested()) {
      query_milliseconds.Add(
          1e3 * SecondsFor([&] { EXPECT_OK(run.graph->Sizes(hub, {Mode::kSketch})); }));
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  });
  return SecondsFor([&] {
    for (uint64_t leaf = 1; leaf <= leaves; ++leaf) {
      EdgeBatch batch;
      EXPECT_OK(batch.Delete(uint64_t{0}, leaf));
      EXPECT_EQ(run.graph->Apply(batch)->deleted, 1);
    }
    run.graph->Settle();
    EXPECT_EQ(run.graph->Top(1)->vertices[0].score, 0);
  });
}

void MeasureHub(const GraphOptions& options, const Settings& settings) {
  const auto leaves = static_cast<uint64_t>(1e6 * settings.scale);
  Samples small;
  Samples large;
  Samples ignored;
  Samples queries;
  for (int i = 0; i < settings.runs; ++i) {
    small.Add(EmptyAHub(leaves / 4, options, ignored));
    large.Add(EmptyAHub(leaves, options, queries));
  }
  Report(fmt::format("deleting a hub's {} edges, a batch each", leaves), large.Describe("s"));
  ReportRatio("time for that against a hub a quarter its size", large.median() / small.median());
  Report("size meanwhile",
         fmt::format("p99 {:.2f} ms, most {:.2f} ms of {} calls", queries.Quantile(0.99),
                     queries.Quantile(1), queries.size()));
}

}  // namespace

void MeasureDeletions(const Workload& workload, const Settings& settings) {
  MeasureMixedStream(workload, settings.runs);
  const GraphOptions undirected{.shards = DefaultsFor(workload).shards};
  MeasureHub(undirected, settings);
}

}  // namespace twohop::bench
