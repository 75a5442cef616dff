#include "server/observe/metrics.h"

namespace twohop {
namespace {

prometheus::Histogram::BucketBoundaries LatencyBuckets() {
  return {0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05,
          0.1,    0.25,    0.5,    1,     2.5,    5,     10,   30,    120};
}

// Adds a family of metrics to the registry.
auto& NewFamily(auto builder, prometheus::Registry& registry, const char* name, const char* help) {
  return builder.Name(name).Help(help).Register(registry);
}

prometheus::Counter& NewCounter(prometheus::Registry& registry, const char* name,
                                const char* help) {
  return NewFamily(prometheus::BuildCounter(), registry, name, help).Add({});
}

prometheus::Histogram& NewHistogram(
    prometheus::Registry& registry, const char* name, const char* help,
    const prometheus::Histogram::BucketBoundaries& buckets = LatencyBuckets()) {
  return NewFamily(prometheus::BuildHistogram(), registry, name, help).Add({}, buckets);
}

}  // namespace

Metrics::Metrics()
    : calls_(NewFamily(prometheus::BuildCounter(), registry_, "twohop_calls_total",
                       "Finished calls, by method and status code.")),
      call_seconds_(NewFamily(prometheus::BuildHistogram(), registry_,
                              "twohop_call_duration_seconds",
                              "Time in the daemon, by method; for a stream, its whole life.")),
      batch_seconds_(NewHistogram(registry_, "twohop_batch_duration_seconds",
                                  "Time from a batch's arrival to its acknowledgement.")),
      sync_seconds_(NewHistogram(registry_, "twohop_log_sync_duration_seconds",
                                 "Time to write and sync one group of batches.")),
      log_bytes_(
          NewCounter(registry_, "twohop_log_bytes_total", "Bytes of batches written to the log.")),
      snapshot_seconds_(NewHistogram(registry_, "twohop_snapshot_duration_seconds",
                                     "Time that each snapshot took.")),
      snapshot_failures_(
          NewCounter(registry_, "twohop_snapshot_failures_total", "Snapshots that failed.")),
      last_snapshot_(NewFamily(prometheus::BuildGauge(), registry_,
                               "twohop_last_snapshot_timestamp_seconds",
                               "When this process last saved a snapshot, or 0.")
                         .Add({})),
      audit_samples_(NewFamily(prometheus::BuildCounter(), registry_, "twohop_audit_samples_total",
                               "Audited vertices, by whether the interval held the true size.")),
      audit_error_(NewHistogram(registry_, "twohop_audit_size_error",
                                "Absolute relative error of the audited sizes.",
                                {0.01, 0.02, 0.04, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.5, 1})),
      audit_seconds_(
          NewCounter(registry_, "twohop_audit_seconds_total", "CPU time of the audit.")) {
  for (const char* outcome : {"covered", "missed", "skipped"})
    audit_samples_.Add({{"outcome", outcome}});
}

// The address of the literal is the key, and a method takes the first free slot.
Metrics::MethodSeries& Metrics::SeriesOf(const char* method) {
  for (size_t i = 0;; ++i) {
    MethodSeries& series = by_method_.at(i);
    const char* owner = series.method;
    if (owner == nullptr && series.method.compare_exchange_strong(owner, method)) return series;
    if (owner == method) return series;
  }
}

void Metrics::OnCall(const char* method, absl::StatusCode code, Seconds took) {
  MethodSeries& series = SeriesOf(method);
  const bool succeeded = code == absl::StatusCode::kOk;
  prometheus::Counter* calls = succeeded ? series.successes.load() : nullptr;
  if (calls == nullptr) {
    series.seconds = &call_seconds_.Add({{"method", method}}, LatencyBuckets());
    calls = &calls_.Add({{"method", method}, {"code", absl::StatusCodeToString(code)}});
    if (succeeded) series.successes = calls;
  }
  calls->Increment();
  series.seconds.load()->Observe(took.count());
}

void Metrics::OnAudit(const AuditSample& sample, Seconds took) {
  const auto& [estimate, truth] = sample;
  const char* outcome = "skipped";
  if (truth) {
    outcome = estimate.lower <= *truth && *truth <= estimate.upper ? "covered" : "missed";
    audit_error_.Observe(
        std::abs(static_cast<double>(estimate.size) / static_cast<double>(*truth) - 1));
  }
  audit_samples_.Add({{"outcome", outcome}}).Increment();
  audit_seconds_.Increment(took.count());
}

void Metrics::OnLogged(uint64_t bytes, Seconds took) {
  log_bytes_.Increment(static_cast<double>(bytes));
  sync_seconds_.Observe(took.count());
}

void Metrics::OnAcknowledged(Seconds took) { batch_seconds_.Observe(took.count()); }

void Metrics::OnSnapshot(bool saved, Seconds took) {
  snapshot_seconds_.Observe(took.count());
  if (saved) {
    last_snapshot_.SetToCurrentTime();
  } else {
    snapshot_failures_.Increment();
  }
}

}  // namespace twohop
