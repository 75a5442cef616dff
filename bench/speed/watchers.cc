// Measures how much ingest slows down while clients watch the ranking.

#include <atomic>
#include <list>
#include <thread>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "tests/support/running_daemon.h"

namespace twohop::bench {
namespace {

constexpr int kWatchers = 100;

// Each watcher has a connection of its own. `interval_ms` is 0 for no watchers.
double IngestWatched(const std::string& file, bool directed, uint32_t interval_ms,
                     Samples& rankings_each) {
  const RunningDaemon daemon({"--in-memory", directed ? "--directed" : "--directed=false"});
  v1::WatchRequest request;
  request.set_h(100);
  request.set_min_interval_ms(interval_ms);
  std::atomic<int> rankings = 0;
  std::list<grpc::ClientContext> contexts(interval_ms == 0 ? 0 : kWatchers);
  std::vector<std::jthread> watchers;
  watchers.reserve(contexts.size());
  for (grpc::ClientContext& context : contexts) {
    watchers.emplace_back([&] {
      const auto stub = v1::GraphService::NewStub(daemon.NewChannel());
      const auto stream = stub->Watch(&context, request);
      for (v1::WatchResponse response; stream->Read(&response);) ++rankings;
      EXPECT_EQ(stream->Finish().error_code(), grpc::CANCELLED);
    });
  }
  EXPECT_TRUE(Eventually([&] { return rankings == std::ssize(watchers); }));
  const double seconds =
      SecondsFor([&] { EXPECT_EQ(daemon.Cli({"ingest", "--no-settle", file}).code, 0); });
  rankings_each.Add(static_cast<double>(rankings) / kWatchers);
  for (grpc::ClientContext& context : contexts) context.TryCancel();
  return seconds;
}

}  // namespace

void MeasureWatchers(const Workload& workload, const Settings& settings) {
  const TempDir temp;
  const std::string file = temp.Write("edges", workload.AsText(/*with_counts=*/false));
  std::map<uint32_t, std::pair<Samples, Samples>> by_interval;
  for (int run = 0; run < settings.runs; ++run) {
    for (const uint32_t interval_ms : {0, 1000, 100}) {
      auto& [seconds, rankings] = by_interval[interval_ms];
      seconds.Add(IngestWatched(file, workload.directed, interval_ms, rankings));
    }
  }
  const Samples& alone = by_interval[0].first;
  Report("ingest with no watchers", alone.Describe("s"));
  for (const uint32_t interval_ms : {1000, 100}) {
    const auto& [seconds, rankings] = by_interval[interval_ms];
    Report(fmt::format("with {} watchers of the top 100, every {} ms", kWatchers, interval_ms),
           fmt::format("{}, {:.0f} rankings each", seconds.Describe("s"), rankings.median()));
    ReportRatio("time against none", seconds.median() / alone.median());
  }
}

}  // namespace twohop::bench
