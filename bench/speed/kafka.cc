// Compares ingest through Kafka with ingest into the local log. The broker runs on the same
// machine.

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/process_usage.h"
#include "tests/kafka/test_topic.h"

namespace twohop::bench {
namespace {

// Times `twohop ingest`, to the end of settling, on new daemons that have a data directory.
class IngestTimer {
 public:
  explicit IngestTimer(const Workload& workload)
      : workload_(&workload), file_(temp_.Write("edges", workload.AsText(/*with_counts=*/false))) {}

  double Ingest(const Arguments& daemon_flags, const Arguments& ingest_flags) {
    const TempDir data;
    const RunningDaemon daemon(Directed(Joined(daemon_flags, {"--data-dir", data.path()})));
    const Arguments command = Joined({"ingest", file_}, ingest_flags);
    const double seconds = SecondsFor([&] { EXPECT_EQ(daemon.Cli(command).code, 0); });
    Check(daemon);
    return seconds;
  }

  double CatchUp(const TestTopic& topic) {
    std::optional<RunningDaemon> daemon;
    const double seconds =
        SecondsFor([&] { daemon.emplace(Directed(topic.With({"--in-memory"}))); });
    Check(*daemon);
    return seconds;
  }

 private:
  Arguments Directed(const Arguments& flags) const {
    return Joined(flags, {workload_->directed ? "--directed" : "--directed=false"});
  }

  void Check(const RunningDaemon& daemon) {
    EXPECT_EQ(daemon.NewClient().Stats()->edges(), workload_->edges.size());
    const std::vector<RankedVertex> top = RankingOf(daemon.NewClient().Top(100).value());
    if (top_.empty()) top_ = top;
    EXPECT_EQ(top, top_);
  }

  const Workload* workload_;
  TempDir temp_;
  std::string file_;
  std::vector<RankedVertex> top_;
};

}  // namespace

void MeasureKafka(const Workload& workload, const Settings& settings) {
  IngestTimer timer(workload);
  timer.Ingest(TestTopic(1).With({}), {});  // The broker's code is compiled as it first runs.
  for (const bool incremental : {false, true}) {
    const Arguments flags = incremental ? Arguments{"--incremental"} : Arguments();
    Samples local;
    Samples one;
    Samples four;
    Samples broker_cpu;
    Samples catching_up;
    for (int run = 0; run < settings.runs; ++run) {
      local.Add(timer.Ingest({}, flags));
      const TestTopic topic(1);
      const double cpu_before = CpuSecondsOf(Broker::Shared().process());
      one.Add(timer.Ingest(topic.With({}), flags));
      broker_cpu.Add(CpuSecondsOf(Broker::Shared().process()) - cpu_before);
      four.Add(timer.Ingest(TestTopic(4).With({}), flags));
      if (incremental) catching_up.Add(timer.CatchUp(topic));
    }
    const std::string how = incremental ? "incremental" : "in bulk";
    Report(how + ": into the local log", local.Describe("s"));
    Report(how + ": through one topic partition", one.Describe("s"));
    Report(how + ": the broker's CPU time for that", broker_cpu.Describe("s"));
    Report(how + ": through four", four.Describe("s"));
    ReportRatio(how + ": speed through one against the local log", local.median() / one.median());
    if (incremental) Report("a new replica catching up with that topic", catching_up.Describe("s"));
  }
}

}  // namespace twohop::bench
