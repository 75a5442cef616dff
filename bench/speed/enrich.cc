// How the cost of a row's features grows with the graph, and what they add to a live call.

#include <gtest/gtest.h>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/core_run.h"
#include "tests/support/running_daemon.h"
#include "tests/support/status_matchers.h"

namespace twohop::bench {
namespace {

// The edges before `first` are only inserted, which leaves the same graph.
double SecondsToEnrich(const Workload& workload, size_t first, size_t rows, Mode mode) {
  const CoreRun run(DefaultsFor(workload), workload.Batches(0, first));
  const std::vector<EdgeBatch> batches = workload.Batches(first, first + rows, 4096);
  return SecondsFor([&] {
    for (const EdgeBatch& batch : batches)
      EXPECT_EQ(run.graph->Enrich(batch, {.mode = mode})->columns.back().values.size(),
                batch.size());
  });
}

void MeasureLiveCalls(const Workload& workload) {
  const size_t calls = std::min<size_t>(4000, workload.edges.size() / 2);
  const size_t first = workload.edges.size() - calls;
  const TempDir temp;
  const RunningDaemon daemon({"--data-dir", temp.path() / "data"});
  const Client client = daemon.NewClient();
  Ingester ingester = client.Ingest({.backlog_edges = first}).value();
  for (const auto& [u, v] : std::span(workload.edges).first(first)) ASSERT_OK(ingester.Add(u, v));
  ASSERT_OK(ingester.Settle());
  ASSERT_OK(client.Snapshot());

  const auto stub = v1::GraphService::NewStub(daemon.NewChannel());
  const auto micros_for = [&]<typename Request, typename Response>(
                              grpc::Status (v1::GraphService::Stub::*method)(
                                  grpc::ClientContext*, const Request&, Response*),
                              size_t edge) {
    const auto [u, v] = workload.edges[edge];
    Request request;
    request.mutable_edges()->add_source_numbers(u);
    request.mutable_edges()->add_target_numbers(v);
    grpc::ClientContext context;
    Response response;
    const double seconds = SecondsFor([&] { ((*stub).*method)(&context, request, &response); });
    EXPECT_EQ(response.counts().inserted(), 1);
    return 1e6 * seconds;
  };
  Samples inserts;
  Samples enriched;
  for (size_t edge = first; edge + 1 < workload.edges.size(); edge += 2) {
    inserts.Add(micros_for(&v1::GraphService::Stub::Insert, edge));
    enriched.Add(micros_for(&v1::GraphService::Stub::Enrich, edge + 1));
  }
  Report(
      "one event by gRPC, against a durable insert",
      fmt::format("median {:.0f} us against {:.0f}, or {:.2f} times; p99 {:.0f} us against {:.0f}",
                  enriched.median(), inserts.median(), enriched.median() / inserts.median(),
                  enriched.Quantile(0.99), inserts.Quantile(0.99)));
}

}  // namespace

void MeasureEnrich(const Workload& workload, const Settings& settings) {
  MeasureLiveCalls(workload);
  const size_t rows = std::min<size_t>(1'000'000, workload.edges.size() / 9);
  for (const auto& [name, mode] : {std::pair("sketch", Mode::kSketch), {"auto", Mode::kAuto}}) {
    Samples first;
    Samples last;
    for (int run = 0; run < settings.runs; ++run) {
      first.Add(SecondsToEnrich(workload, 0, rows, mode));
      last.Add(SecondsToEnrich(workload, workload.edges.size() - rows, rows, mode));
    }
    Report(fmt::format("the first and the last {} rows, {}", rows, name),
           fmt::format("{:.2f} s and {:.2f} s, or {:.2f} times", first.median(), last.median(),
                       last.median() / first.median()));
  }
}

}  // namespace twohop::bench
