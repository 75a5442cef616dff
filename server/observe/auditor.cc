#include "server/observe/auditor.h"

#include <algorithm>
#include <ctime>
#include <random>

#include "common/sleep.h"
#include "core/query/audit.h"

namespace twohop {
namespace {

// Reading this many adjacency entries takes some milliseconds.
constexpr uint64_t kMaxAuditWork = 2'000'000;
constexpr Metrics::Seconds kShortestSleep(0.1);
constexpr Metrics::Seconds kLongestSleep(86'400);

Metrics::Seconds ThreadCpuTime() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

}  // namespace

std::jthread StartAuditor(const Graph& graph, Metrics& metrics, double budget) {
  return std::jthread([&graph, &metrics, budget](const std::stop_token& stop) {
    std::mt19937_64 random(std::random_device{}());
    for (Metrics::Seconds sleep = kShortestSleep; SleepUnlessStopped(stop, sleep);) {
      const Metrics::Seconds start = ThreadCpuTime();
      const std::optional<AuditSample> sample = AuditOne(graph, random(), kMaxAuditWork);
      const Metrics::Seconds took = ThreadCpuTime() - start;
      if (sample) metrics.OnAudit(*sample, took);
      sleep = std::clamp(took / budget, kShortestSleep, kLongestSleep);
    }
  });
}

}  // namespace twohop
