// Times the whole path of ingest: from a file, through the CLI, gRPC and the log, to the last
// acknowledgement. The peer is compared with the ingest that runs Lazy-Alg for every edge.

#include <csignal>
#include <thread>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/core_run.h"
#include "bench/speed/peer.h"
#include "bench/speed/process_usage.h"
#include "client/reader/edge_reader.h"
#include "tests/support/running_daemon.h"

namespace twohop::bench {
namespace {

class CountingSink : public EdgeSink {
 public:
  absl::Status OnEdge(std::string_view /*source*/, std::string_view /*target*/) override {
    return absl::OkStatus();
  }
  absl::Status OnWait() override { return absl::OkStatus(); }
  void OnNotice(std::string_view /*notice*/) override {}
  void OnProgress(uint64_t /*done*/, uint64_t /*total*/) override {}
};

// The milliseconds that single calls take while something else goes on.
struct Latencies {
  template <typename Work>
  void During(const Client& client, Work work) {
    const std::jthread caller([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) {
        health.Add(1e3 * SecondsFor([&] { EXPECT_OK(client.Healthy()); }));
        std::this_thread::sleep_for(kPause);
        size.Add(1e3 * SecondsFor([&] { EXPECT_OK(client.Size(Arguments{"0"})); }));
        std::this_thread::sleep_for(kPause);
        top.Add(1e3 * SecondsFor([&] { EXPECT_OK(client.Top(100)); }));
        std::this_thread::sleep_for(kPause);
      }
    });
    work();
  }

  void ReportAs(const std::string& when) const {
    for (const auto& [call, samples] :
         {std::pair("health", &health), {"size", &size}, {"top 100", &top}}) {
      Report(
          fmt::format("{} {}", call, when),
          fmt::format("p50 {:.2f} ms, p99 {:.2f} ms, most {:.2f} ms of {} calls", samples->median(),
                      samples->Quantile(0.99), samples->Quantile(1), samples->size()));
    }
  }

  static constexpr std::chrono::milliseconds kPause{2};
  Samples health;
  Samples size;
  Samples top;
};

class DaemonRuns {
 public:
  // The daemon is sent vertex numbers, whatever the ids were.
  explicit DaemonRuns(Workload workload)
      : edges_(workload.edges.size()),
        direction_(workload.directed ? "--directed" : "--directed=false"),
        file_(temp_.Write("edges", workload.AsText(/*with_counts=*/false))) {
    workload.ids.clear();
    const CoreRun run(DefaultsFor(workload), workload.Batches());
    Verify(*run.graph, workload, PlainGraph(workload, edges_));
    top_ = run.graph->Top(100)->vertices;
  }

  void Parse() {
    CountingSink sink;
    parsing.Add(SecondsFor([&] { EXPECT_EQ(ReadEdges(file_, {}, sink)->edges, edges_); }));
    const Outcome run = RunToEnd({"time", "-f", "%M", kCliProgram, "ingest", "--dry-run", file_});
    parser_megabytes.Add(std::stod(run.err) * 1024 / 1e6);
  }

  void InMemory() {
    const RunningDaemon daemon({"--in-memory", direction_});
    in_memory.Add(Ingest(daemon));
    Check(daemon);
  }

  void Durable() {
    const TempDir data;
    RunningDaemon daemon({"--data-dir", data.path(), direction_});
    durable.Add(Ingest(daemon));
    Check(daemon);
    const Client client = daemon.NewClient();
    during_snapshot.During(
        client, [&] { snapshot.Add(SecondsFor([&] { EXPECT_OK(client.Snapshot()); })); });
    megabytes.Add(PeakBytesOf(daemon.process()) / 1e6);
    EXPECT_EQ(daemon.Stop(SIGTERM), 0);
    restart.Add(SecondsFor([&] {
      daemon.Launch();
      daemon.AwaitServing();
    }));
    Check(daemon);
  }

  void InBulk() {
    const TempDir data;
    const RunningDaemon daemon({"--data-dir", data.path(), direction_});
    in_bulk.Add(SecondsFor([&] { EXPECT_EQ(daemon.Cli({"ingest", file_}).code, 0); }));
    Check(daemon);
  }

  void Queried() {
    const TempDir data;
    const RunningDaemon daemon({"--data-dir", data.path(), direction_});
    during_ingest.During(daemon.NewClient(), [&] { Ingest(daemon); });
    Check(daemon);
  }

  Samples parsing, parser_megabytes, in_memory, durable, in_bulk, megabytes, snapshot, restart;
  Latencies during_ingest, during_snapshot;

 private:
  double Ingest(const RunningDaemon& daemon) const {
    return SecondsFor(
        [&] { EXPECT_EQ(daemon.Cli({"ingest", "--incremental", "--no-settle", file_}).code, 0); });
  }

  void Check(const RunningDaemon& daemon) const {
    const Client client = daemon.NewClient();
    EXPECT_OK(client.Settle());
    EXPECT_EQ(client.Stats()->edges(), edges_);
    EXPECT_EQ(RankingOf(client.Top(100).value()), top_);
  }

  TempDir temp_;
  size_t edges_;
  std::string direction_;
  std::string file_;
  std::vector<RankedVertex> top_;
};

}  // namespace

void MeasureDaemon(const Workload& workload, const Settings& settings) {
  const Peer peer(workload, settings);
  DaemonRuns runs(workload);
  Samples peer_seconds;
  Samples peer_megabytes;
  for (int run = 0; run < settings.runs; ++run) {
    const Peer::Run measured = peer.Measure();
    peer_seconds.Add(measured.seconds);
    peer_megabytes.Add(measured.peak_bytes / 1e6);
    runs.Parse();
    for (const auto ingest :
         {&DaemonRuns::InMemory, &DaemonRuns::Durable, &DaemonRuns::InBulk, &DaemonRuns::Queried}) {
      if (settings.warm_memory) WarmMemory();
      (runs.*ingest)();
    }
  }
  Report(peer.name(), peer_seconds.Describe("s") + ", " + peer_megabytes.Describe("MB"));
  Report("durable ingest", runs.durable.Describe("s") + ", " + runs.megabytes.Describe("MB"));
  Report("a durable bulk load, until settled", runs.in_bulk.Describe("s"));
  Report("ingest in memory", runs.in_memory.Describe("s"));
  Report("parsing alone", runs.parsing.Describe("s") + ", " + runs.parser_megabytes.Describe("MB"));
  Report("a snapshot", runs.snapshot.Describe("s"));
  Report("restart from it", runs.restart.Describe("s"));
  ReportRatio("speed of durable --incremental against " + peer.name(),
              peer_seconds.median() / runs.durable.median());
  ReportRatio("peak memory against " + peer.name(),
              runs.megabytes.median() / peer_megabytes.median());
  ReportRatio("speed of durable ingest against that in memory",
              runs.in_memory.median() / runs.durable.median());
  ReportRatio("speed of parsing against ingest in memory",
              runs.in_memory.median() / runs.parsing.median());
  ReportRatio("time to restart against time to ingest",
              runs.restart.median() / runs.durable.median());
  runs.during_ingest.ReportAs("during ingest");
  runs.during_snapshot.ReportAs("during a snapshot");
}

}  // namespace twohop::bench
