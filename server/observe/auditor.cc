#include "server/observe/auditor.h"

#include <algorithm>
#include <ctime>
#include <random>

#include "core/query/audit.h"

namespace twohop {
namespace {

// A search holds up ingest for its length, and this many adjacency entries take some milliseconds.
constexpr uint64_t kMostAuditWork = 2'000'000;
constexpr Metrics::Seconds kShortestRest(0.1);
constexpr Metrics::Seconds kLongestRest(86'400);

Metrics::Seconds ThreadCpuTime() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

}  // namespace

Auditor::Auditor(const Graph& graph, Metrics& metrics, double budget)
    : thread_([this, &graph, &metrics, budget] { Run(graph, metrics, budget); }) {}

void Auditor::Run(const Graph& graph, Metrics& metrics, double budget) {
  std::mt19937_64 random(std::random_device{}());
  for (Metrics::Seconds rest = kShortestRest; !stop_.RaisedWithin(rest);) {
    const Metrics::Seconds start = ThreadCpuTime();
    const std::optional<AuditSample> sample = AuditOne(graph, random(), kMostAuditWork);
    const Metrics::Seconds took = ThreadCpuTime() - start;
    if (sample) metrics.OnAudit(*sample, took);
    rest = std::clamp(took / budget, kShortestRest, kLongestRest);
  }
}

}  // namespace twohop
