#include "bench/paper/truth.h"

#include <algorithm>
#include <bitset>
#include <random>

#include "bench/paper/rank_statistics.h"

namespace twohop::bench {
namespace {

// Searches towards 512 targets at a time, one bit for each.
std::vector<double> HarmonicCentrality(const PlainGraph& graph) {
  constexpr uint32_t kAtOnce = 512;
  using Targets = std::bitset<kAtOnce>;
  const uint32_t n = graph.vertices();
  std::vector<double> centrality(n);
  for (uint32_t first = 0; first < n; first += kAtOnce) {
    std::vector<Targets> reached(n);
    for (uint32_t v = first; v < n && v - first < kAtOnce; ++v) reached[v].set(v - first);
    bool growing = true;
    for (double distance = 1; std::exchange(growing, false); ++distance) {
      const std::vector<Targets> nearer = reached;
      for (uint32_t v = 0; v < n; ++v) {
        Targets now = nearer[v];
        for (const uint32_t x : graph.Neighbours(v)) now |= nearer[x];
        if (now == nearer[v]) continue;
        centrality[v] += static_cast<double>((now ^ nearer[v]).count()) / distance;
        reached[v] = now;
        growing = true;
      }
    }
  }
  return centrality;
}

Checkpoint CheckpointAt(int percent, const Workload& workload,
                        const std::vector<uint32_t>& sample) {
  Checkpoint checkpoint{percent, workload.edges.size() * percent / 100};
  const PlainGraph graph(workload, checkpoint.edges);
  for (const uint32_t v : sample)
    checkpoint.sizes.push_back(static_cast<double>(graph.Ball(v).size()));
  std::mt19937_64 random(percent);
  for (int tries = 0; tries < 100'000 && checkpoint.pairs.size() < 1000; ++tries) {
    const Edge pair{sample[random() % sample.size()], sample[random() % sample.size()]};
    const double jaccard = pair.first == pair.second ? 0 : graph.Jaccard(pair.first, pair.second);
    if (jaccard < 0.2) continue;
    checkpoint.pairs.push_back(pair);
    checkpoint.jaccards.push_back(jaccard);
  }
  return checkpoint;
}

}  // namespace

Truth::Truth(const Workload& workload) {
  constexpr double kMostSearchWork = 1e12;
  const PlainGraph graph(workload, workload.edges.size());
  std::vector<double> sizes;
  for (uint32_t v = 0; v < workload.vertices; ++v) {
    sizes.push_back(static_cast<double>(graph.Ball(v).size()));
    two_hop_harmonic.push_back(
        (static_cast<double>(graph.Neighbours(v).size()) + sizes.back() - 1) / 2);
  }
  sample = Best(sizes, 5000);
  for (const int percent : {50, 75, 100})
    checkpoints.push_back(CheckpointAt(percent, workload, sample));
  if (workload.vertices * static_cast<double>(workload.edges.size()) <= kMostSearchWork) {
    harmonic = HarmonicCentrality(graph);
  }
}

}  // namespace twohop::bench
