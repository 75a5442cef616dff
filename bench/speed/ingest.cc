// Times ingest in this process, which includes the id look-up, the duplicate check and the ranking.

#include <algorithm>
#include <cmath>
#include <random>

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/core_run.h"
#include "bench/speed/peer.h"

namespace twohop::bench {
namespace {

// One way to load one workload, with what it has measured.
class Variant {
 public:
  Variant(std::string title, const Workload& load)
      : name(std::move(title)), workload(&load), options(DefaultsFor(load)) {}

  void Run() {
    hwy::SetSupportedTargetsForTest(simd_target);
    const CoreRun run(options, workload->Batches(0, workload->edges.size(), batch_size));
    hwy::SetSupportedTargetsForTest(0);
    nanoseconds.Add(1e9 * run.ingest_seconds / static_cast<double>(workload->edges.size()));
    settling_percent.Add(100 * run.settle_seconds / run.ingest_seconds);
    if (nanoseconds.size() > 1) return;
    Verify(*run.graph, *workload, PlainGraph(*workload, workload->edges.size()));
    top = run.graph->Top(100)->vertices;
    for (const ShardStats& shard : run.graph->Stats().shards) {
      bytes += static_cast<double>(shard.bytes);
      stored += static_cast<double>(shard.stored_sketches) / workload->vertices;
    }
  }

  std::string name;
  const Workload* workload;
  GraphOptions options;
  size_t batch_size = 16'384;
  int64_t simd_target = 0;  // 0 means the best that the CPU has.

  Samples nanoseconds;  // For each edge.
  Samples settling_percent;
  std::vector<RankedVertex> top;
  double bytes = 0;
  double stored = 0;  // The share of vertices that store a sketch.
};

// Runs the variants alternately. Reports each one's time for an edge, and its ratio to the first's.
void CompareVariants(std::vector<Variant>& variants, int runs) {
  for (int run = 0; run < runs; ++run) {
    for (Variant& variant : variants) variant.Run();
  }
  for (const Variant& variant : variants) {
    Report(variant.name,
           fmt::format("{}, {:.2f}x the first", variant.nanoseconds.Describe("ns an edge"),
                       variant.nanoseconds.median() / variants[0].nanoseconds.median()));
    if (variant.workload == variants[0].workload) {
      EXPECT_EQ(variant.top, variants[0].top) << variant.name;
    }
  }
}

Workload Star(uint32_t leaves) {
  std::vector<Edge> edges;
  for (uint32_t leaf = 1; leaf <= leaves; ++leaf) edges.emplace_back(0, leaf);
  return Workload::FromEdges(fmt::format("a star of {} leaves", leaves), std::move(edges));
}

Workload Clique(uint32_t size) {
  std::vector<Edge> edges;
  for (uint32_t u = 0; u < size; ++u) {
    for (uint32_t v = u + 1; v < size; ++v) edges.emplace_back(u, v);
  }
  std::ranges::shuffle(edges, std::mt19937_64(1));
  return Workload::FromEdges(fmt::format("a clique of {}, shuffled", size), std::move(edges));
}

}  // namespace

void MeasureIngest(const Workload& workload, const Settings& settings) {
  const Peer peer(workload, settings);
  Variant core("the core", workload);
  Variant single("the core on one shard", workload);
  single.options.shards = 1;
  Samples peer_nanoseconds;
  for (int run = 0; run < settings.runs; ++run) {
    peer_nanoseconds.Add(1e9 * peer.Measure().seconds / static_cast<double>(workload.edges.size()));
    core.Run();
    single.Run();
  }
  EXPECT_EQ(core.top, single.top);
  Report(peer.name(), peer_nanoseconds.Describe("ns an edge"));
  Report(core.name, core.nanoseconds.Describe("ns an edge"));
  Report(single.name, single.nanoseconds.Describe("ns an edge"));
  ReportRatio("speed of the core against " + peer.name(),
              peer_nanoseconds.median() / core.nanoseconds.median());
  ReportRatio(fmt::format("speed of {} shards against one", core.options.shards),
              single.nanoseconds.median() / core.nanoseconds.median());
  Report("settling, as a share of ingest", core.settling_percent.Describe("%"));
  Report("the graph", fmt::format("{:.0f} MB; {:.1f}% of vertices store a sketch", core.bytes / 1e6,
                                  100 * core.stored));
}

void MeasureShapes(const Workload& workload, const Settings& settings) {
  const Workload star = Star(static_cast<uint32_t>(2e6 * settings.scale));
  const Workload clique = Clique(static_cast<uint32_t>(3000 * std::sqrt(settings.scale)));
  Workload sorted_clique = clique;
  Workload sorted = workload;
  std::ranges::sort(sorted_clique.edges);
  std::ranges::sort(sorted.edges);
  std::vector<Variant> variants = {{workload.name, workload},
                                   {star.name, star},
                                   {clique.name, clique},
                                   {"that clique, sorted by source", sorted_clique},
                                   {workload.name + ", sorted by source", sorted}};
  CompareVariants(variants, settings.runs);
}

void MeasureScaling(const Workload& /*workload*/, const Settings& settings) {
  const Workload small = Workload::PowerLaw(settings.scale);
  const Workload large = Workload::PowerLaw(10 * settings.scale);
  std::vector<Variant> variants;
  for (const Workload* workload : {&small, &large}) {
    variants.emplace_back(
        fmt::format("{} vertices, {} edges", workload->vertices, workload->edges.size()),
        *workload);
  }
  CompareVariants(variants, settings.runs);
  ReportRatio("time for ten times the graph",
              10 * variants[1].nanoseconds.median() / variants[0].nanoseconds.median());
  ReportRatio("memory for ten times the graph", variants[1].bytes / variants[0].bytes);
}

void MeasureVariants(const Workload& workload, const Settings& settings) {
  std::vector<Variant> variants;
  std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  std::ranges::reverse(targets);
  for (const int64_t target : targets)
    variants.emplace_back(hwy::TargetName(target), workload).simd_target = target;
  variants.emplace_back("the best target, with batches of one edge", workload).batch_size = 1;
  variants.emplace_back("the best target, with phi = 0", workload).options.phi = 0;
  CompareVariants(variants, settings.runs);
}

}  // namespace twohop::bench
