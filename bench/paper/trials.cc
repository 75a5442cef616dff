#include "bench/paper/trials.h"

#include <cmath>
#include <ctime>
#include <random>

#include "bench/paper/rank_statistics.h"
#include "tests/support/graphs.h"
#include "tests/support/status_matchers.h"

namespace twohop::bench {
namespace {

// Trials run side by side, so each counts its own thread's time.
double ThreadSeconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

template <typename Estimator>
double MeanRelativeError(const std::vector<double>& truth, Estimator estimate) {
  double sum = 0;
  for (size_t i = 0; i < truth.size(); ++i) sum += std::abs(estimate(i) / truth[i] - 1);
  return sum / static_cast<double>(truth.size());
}

template <typename Size>
void AddSizeError(const Trial& trial, const Checkpoint& at, Size size, Findings& findings) {
  findings[{"size_error", at.percent}] =
      MeanRelativeError(at.sizes, [&](size_t i) { return size(trial.truth.sample[i]); });
}

template <typename Jaccard>
void AddJaccardError(const Checkpoint& at, Jaccard jaccard, Findings& findings) {
  if (at.pairs.empty()) return;
  findings[{"jaccard_error", at.percent}] = MeanRelativeError(
      at.jaccards, [&](size_t i) { return jaccard(at.pairs[i].first, at.pairs[i].second); });
}

template <typename Size>
void AddRanking(const Trial& trial, Size size, Findings& findings) {
  const PlainGraph graph(trial.workload, trial.workload.edges.size());
  std::vector<double> scores(graph.vertices());
  for (uint32_t v = 0; v < scores.size(); ++v)
    scores[v] = static_cast<double>(graph.Neighbours(v).size()) + size(v);
  findings.merge(RankingFindings(trial.truth, scores));
}

void AddCost(const Trial& trial, double seconds, uint64_t unions, Findings& findings) {
  const auto edges = static_cast<double>(trial.workload.edges.size());
  findings[{"ns_per_edge", 100}] = 1e9 * seconds / edges;
  findings[{"unions_per_edge", 100}] = static_cast<double>(unions) / edges;
}

// Runs Lazy-Alg, and calls measure(lazy, checkpoint, findings) at each checkpoint.
template <typename Ball, typename Measure>
Findings TryReference(const Trial& trial, const Ball& empty, Measure measure) {
  const Workload& workload = trial.workload;
  reference::LazyAlg<Ball> lazy(workload.vertices, workload.directed, empty, trial.parameters);
  Findings findings;
  double seconds = 0;
  size_t done = 0;
  for (const Checkpoint& checkpoint : trial.truth.checkpoints) {
    seconds -= ThreadSeconds();
    for (; done < checkpoint.edges; ++done)
      lazy.Insert(workload.edges[done].first, workload.edges[done].second);
    seconds += ThreadSeconds();
    measure(lazy, checkpoint, findings);
  }
  AddCost(trial, seconds, lazy.unions(), findings);
  return findings;
}

}  // namespace

Findings TryKmv(const Trial& trial) {
  std::mt19937_64 random(trial.parameters.seed);
  const reference::TabulationHash hash(random);
  return TryReference(trial, reference::Kmv<32>(hash),
                      [&](const auto& lazy, const Checkpoint& at, Findings& findings) {
                        const auto size = [&](uint32_t v) { return lazy.ball2(v).Size(); };
                        AddSizeError(trial, at, size, findings);
                        if (at.percent == 100) AddRanking(trial, size, findings);
                      });
}

Findings TryMinHash(const Trial& trial) {
  std::mt19937_64 random(trial.parameters.seed);
  std::vector<reference::TabulationHash> hashes;
  while (hashes.size() < 100) hashes.emplace_back(random);
  return TryReference(trial, reference::MinHash<100>(std::span(hashes).first<100>()),
                      [&](const auto& lazy, const Checkpoint& at, Findings& findings) {
                        const auto jaccard = [&](uint32_t u, uint32_t v) {
                          return lazy.ball2(u).Jaccard(lazy.ball2(v));
                        };
                        AddJaccardError(at, jaccard, findings);
                      });
}

Findings TryCore(const Trial& trial) {
  const Workload& workload = trial.workload;
  const auto [phi, k, seed] = trial.parameters;
  const auto graph = NewGraph({.directed = workload.directed, .phi = phi, .k = k, .seed = seed});
  const QueryOptions by_sketch{.mode = Mode::kSketch};
  // A vertex that has not arrived yet is alone in its ball.
  const auto size = [&](uint32_t v) {
    const std::string id = workload.Id(v);
    const auto answer = graph->Sizes(std::array{std::string_view(id)}, by_sketch)->answers[0];
    return answer ? static_cast<double>(answer->size) : 1;
  };
  const auto jaccard = [&](uint32_t u, uint32_t v) {
    return graph->Jaccards(std::array{Graph::IdPair(workload.Id(u), workload.Id(v))}, by_sketch)
        ->answers[0]
        .jaccard;
  };

  Findings findings;
  double seconds = 0;
  size_t done = 0;
  for (const Checkpoint& checkpoint : trial.truth.checkpoints) {
    const std::vector<EdgeBatch> batches =
        workload.Batches(std::exchange(done, checkpoint.edges), checkpoint.edges);
    seconds -= ThreadSeconds();
    for (const EdgeBatch& batch : batches) EXPECT_OK(graph->Apply(batch));
    seconds += ThreadSeconds();
    AddSizeError(trial, checkpoint, size, findings);
    AddJaccardError(checkpoint, jaccard, findings);
  }
  AddRanking(trial, size, findings);
  AddCost(trial, seconds, graph->Stats().updates.unions(), findings);
  return findings;
}

Findings RankingFindings(const Truth& truth, std::span<const double> scores) {
  Findings findings;
  if (truth.harmonic.empty()) return findings;
  for (const int percent : {1, 5, 10}) {
    const Agreement agreement(truth.harmonic, scores, percent);
    findings[{"spearman", percent}] = agreement.spearman;
    findings[{"kendall", percent}] = agreement.kendall;
    findings[{"recall", percent}] = agreement.recall;
  }
  return findings;
}

}  // namespace twohop::bench
