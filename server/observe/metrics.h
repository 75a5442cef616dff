#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <vector>

#include <absl/status/status.h>
#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>

#include "core/query/audit.h"
#include "server/write/write_observer.h"

namespace twohop {

// The daemon's counters and histograms. No label ever holds a user's text. Thread-safe.
class Metrics : public WriteObserver {
 public:
  Metrics();

  // `method` is a string literal.
  void OnCall(const char* method, absl::StatusCode code, Seconds took);

  void OnAudit(const AuditSample& sample, Seconds took);
  void OnLogged(uint64_t bytes, Seconds took) override;
  void OnAcknowledged(Seconds took) override;
  void OnSnapshot(bool saved, Seconds took) override;

  std::vector<prometheus::MetricFamily> Collect() const { return registry_.Collect(); }

 private:
  // A method's series for calls that succeed, since looking them up by label takes longer than a
  // small query. Each is null until its first use.
  struct MethodSeries {
    std::atomic<const char*> method = nullptr;
    std::atomic<prometheus::Counter*> successes = nullptr;
    std::atomic<prometheus::Histogram*> seconds = nullptr;
  };

  MethodSeries& SeriesOf(const char* method);

  std::array<MethodSeries, 256> by_method_;
  prometheus::Registry registry_;
  prometheus::Family<prometheus::Counter>& calls_;
  prometheus::Family<prometheus::Histogram>& call_seconds_;
  prometheus::Histogram& batch_seconds_;
  prometheus::Histogram& sync_seconds_;
  prometheus::Counter& log_bytes_;
  prometheus::Histogram& snapshot_seconds_;
  prometheus::Counter& snapshot_failures_;
  prometheus::Gauge& last_snapshot_;
  prometheus::Family<prometheus::Counter>& audit_samples_;
  prometheus::Histogram& audit_error_;
  prometheus::Counter& audit_seconds_;
};

}  // namespace twohop
