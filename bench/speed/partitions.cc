// Compares four graph partitions with one daemon. The broker runs on the same machine.

#include <list>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/process_usage.h"
#include "tests/kafka/test_topic.h"

namespace twohop::bench {
namespace {

constexpr int kPartitions = 4;

struct Costs {
  // Starts a daemon, and notes what it costs to read the whole topic. The daemon has one shard, so
  // that its CPU time includes no waiting for another.
  const RunningDaemon& CatchUp(std::list<RunningDaemon>& daemons, Arguments flags) {
    flags.emplace_back("--shards=1");
    const RunningDaemon& daemon = daemons.emplace_back(flags);
    EXPECT_OK(daemon.NewClient().Settle());
    cpu_seconds.Add(CpuSecondsOf(daemon.process()));
    megabytes.Add(PeakBytesOf(daemon.process()) / 1e6);
    const std::map<std::string, double> metrics = daemon.Metrics();
    graph_megabytes.Add(metrics.at(R"(twohop_shard_bytes{shard="0"})") / 1e6);
    sketches.Add(metrics.at(R"(twohop_shard_stored_sketches{shard="0"})"));
    return daemon;
  }

  void ReportAs(const std::string& who) const {
    Report(who + ": CPU time", cpu_seconds.Describe("s"));
    Report(who + ": peak memory", megabytes.Describe("MB"));
    Report(who + ": of which the graph",
           fmt::format("{:.1f} MB, with {} sketches", graph_megabytes.median(), sketches.median()));
  }

  Samples cpu_seconds, megabytes, graph_megabytes, sketches;
};

}  // namespace

void MeasurePartitions(const Workload& workload, const Settings& settings) {
  const TempDir temp;
  const std::string file = temp.Write("edges", workload.AsText(/*with_counts=*/false));
  const auto with_settings = [&](Arguments flags) {
    flags.emplace_back(workload.directed ? "--directed" : "--directed=false");
    flags.push_back("--registers=" + std::to_string(settings.registers));
    return flags;
  };

  Costs single;
  Costs each;
  for (int run = 0; run < settings.runs; ++run) {
    const TestTopic topic(1);
    EXPECT_EQ(RunningDaemon(topic.With(with_settings({"--in-memory"})))
                  .Cli({"ingest", "--no-settle", file})
                  .code,
              0);

    std::list<RunningDaemon> daemons;
    const Client whole =
        single.CatchUp(daemons, topic.With(with_settings({"--in-memory"}))).NewClient();
    for (const Arguments& flags : PartitionFlags(kPartitions, kPartitions))
      each.CatchUp(daemons, topic.With(with_settings(flags)));
    EXPECT_EQ(whole.Stats()->edges(), workload.edges.size());
    EXPECT_EQ(RankingOf(daemons.back().NewClient().Top(1000).value()),
              RankingOf(whole.Top(1000).value()));
  }
  single.ReportAs("one daemon");
  each.ReportAs("each of four");
  ReportRatio("CPU time of a partition against one daemon",
              each.cpu_seconds.median() / single.cpu_seconds.median());
  ReportRatio("peak memory of a partition against one daemon",
              each.megabytes.median() / single.megabytes.median());
}

}  // namespace twohop::bench
