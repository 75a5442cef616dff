// Times the listing of long neighbourhoods, in the daemon's CPU time, and the finding of ids.

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/process_usage.h"
#include "tests/support/running_daemon.h"

namespace twohop::bench {
namespace {

// Two hubs that share all their leaves.
class TwinHubs {
 public:
  explicit TwinHubs(uint64_t leaves) : leaves_(leaves) {
    Ingester ingester = daemon_.NewClient().Ingest({2 * leaves}).value();
    for (uint64_t i = 0; i < 2 * leaves; ++i) EXPECT_OK(ingester.Add(i % 2, 2 + i / 2));
    EXPECT_OK(ingester.Settle());
  }

  double CpuSecondsToList(bool common) const {
    const double before = CpuSecondsOf(daemon_.process());
    const Outcome list = daemon_.Cli(common ? Arguments{"--csv", "common", "0", "1"}
                                            : Arguments{"--csv", "neighbours", "0"});
    EXPECT_EQ(std::ranges::count(list.out, '\n'), leaves_ + 1) << list.err;
    return CpuSecondsOf(daemon_.process()) - before;
  }

 private:
  uint64_t leaves_;
  RunningDaemon daemon_{{"--in-memory", "--audit-budget=0"}};
};

}  // namespace

void MeasureLists(const Workload& /*workload*/, const Settings& settings) {
  const auto leaves = static_cast<uint64_t>(100'000 * settings.scale);
  const TwinHubs small(leaves);
  const TwinHubs large(30 * leaves);
  for (const bool common : {false, true}) {
    Samples of_small;
    Samples of_large;
    for (int run = 0; run < settings.runs; ++run) {
      of_small.Add(small.CpuSecondsToList(common));
      of_large.Add(large.CpuSecondsToList(common));
    }
    const char* command = common ? "common" : "neighbours";
    Report(fmt::format("{} of {}", command, leaves), of_small.Describe("s of CPU"));
    Report(fmt::format("{} of {}", command, 30 * leaves), of_large.Describe("s of CPU"));
    ReportRatio("thirty times the members take", of_large.median() / of_small.median());
  }
}

void MeasureFind(const Workload& workload, const Settings& settings) {
  const RunningDaemon daemon({"--in-memory", "--audit-budget=0"});
  Ingester ingester = daemon.NewClient().Ingest({workload.edges.size()}).value();
  for (const auto& [u, v] : workload.edges)
    EXPECT_OK(ingester.Add("acct:" + workload.Id(u), "acct:" + workload.Id(v)));
  EXPECT_OK(ingester.Settle());
  const std::vector<Arguments> commands = {
      {"--csv", "vertices"}, {"find", workload.Id(workload.vertices / 2)}, {"find", "ACCT"}};
  std::vector<Samples> seconds(commands.size());
  for (int run = 0; run < settings.runs; ++run) {
    for (size_t i = 0; i < commands.size(); ++i)
      seconds[i].Add(SecondsFor([&] { EXPECT_NE(daemon.Cli(commands[i]).out, ""); }));
  }
  Report("listing every id", seconds[0].Describe("s"));
  for (const size_t i : {1, 2}) {
    Report(i == 1 ? "finding a rare text" : "finding one that all hold", seconds[i].Describe("s"));
    ReportRatio("its time against listing", seconds[i].median() / seconds[0].median());
  }
}

}  // namespace twohop::bench
