// Times small calls: against an empty gRPC server, Redis and the last release, and during an
// ingest. It also times one large call, on one core and on two.

#include <sched.h>

#include <future>
#include <random>

#include "bench/experiments.h"
#include "bench/speed/callers.h"
#include "bench/speed/yardsticks.h"
#include "common/tuning.h"
#include "tests/support/running_daemon.h"

namespace twohop::bench {
namespace {

SingleCall InsertCall(const RunningDaemon& daemon) {
  const std::shared_ptr stub = v1::GraphService::NewStub(daemon.NewChannel());
  return [stub](uint32_t u, uint32_t v) {
    v1::InsertRequest request;
    request.mutable_edges()->add_source_numbers(u);
    request.mutable_edges()->add_target_numbers(v);
    grpc::ClientContext context;
    v1::InsertResponse response;
    EXPECT_TRUE(stub->Insert(&context, request, &response).ok());
    const v1::EdgeCounts& counts = response.counts();
    EXPECT_EQ(counts.inserted() + counts.duplicates() + counts.self_loops(), 1);
  };
}

SingleCall SizeCall(const RunningDaemon& daemon) {
  return [client = daemon.NewClient()](uint32_t u, uint32_t /*v*/) {
    const v1::SizeResponse sizes =
        client.Size(Arguments{std::to_string(u)}, v1::MODE_SKETCH).value();
    EXPECT_GT(sizes.results(0).size(), sizes.results(0).degree());
  };
}

// The workload as a file of vertex numbers, and daemons to send it to.
struct CallSetting {
  CallSetting(const Workload& workload, const Settings& settings)
      : file(temp.Write("edges", workload.AsText(/*with_counts=*/false))),
        direction(workload.directed ? "--directed" : "--directed=false"),
        programs{kDaemonProgram, settings.release_build + "/bin/twohopd"} {
    // As in our programs. Otherwise the callers would be slow enough to hide the servers.
    absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  }

  RunningDaemon Start(const TempDir& data, int program) const {
    return RunningDaemon({"--data-dir", data.path(), direction}, programs[program]);
  }
  void Load(const RunningDaemon& daemon) const {
    ASSERT_EQ(daemon.Cli({"ingest", file}).code, 0);
    ASSERT_OK(daemon.NewClient().Snapshot());  // So that none falls due among the calls.
  }

  const TempDir temp;
  const std::string file;
  const std::string direction;
  const std::array<std::string, 2> programs;  // This tree's daemon, and the release's.
};

void ReportAgainst(std::string_view yardstick, const CallRuns& runs, const CallRuns& other) {
  Report(fmt::format("  {}", yardstick), other.Describe());
  ReportRatio("  rate against that", runs.rate.median() / other.rate.median());
}

void MeasureAsk(const RunningDaemon& daemon, uint32_t vertices, double seconds, int runs) {
  const auto is_over = [&](double so_far) { return so_far >= seconds; };
  const Redis redis;
  Samples gets;
  std::array<CallRuns, 4> asks;
  for (int run = 0; run < runs; ++run) {
    gets.Add(redis.GetsPerSecond(16, static_cast<int>(100'000 * seconds)));
    SizeLoad{vertices, 16, 1}.Run(daemon.address(), is_over, asks[0]);
    SizeLoad{vertices, 1, 64}.Run(daemon.address(), is_over, asks[1]);
    CallFromThreads(std::vector(16, SizeCall(daemon)), vertices, seconds, asks[2]);
    CallFromThreads(std::vector(1, SizeCall(daemon)), vertices, seconds, asks[3]);
  }
  Report("Redis GET from 16 clients", fmt::format("{:.0f} a second", gets.median()));
  const std::array names = {"Ask from 16 streams", "Ask from 1 stream, 64 queries a request",
                            "twohop::Client from 16 threads", "twohop::Client from 1 thread"};
  for (size_t i = 0; i < asks.size(); ++i) {
    Report(names[i], asks[i].Describe());
    ReportRatio("  rate against Redis", asks[i].rate.median() / gets.median());
  }
}

cpu_set_t FirstCores(const cpu_set_t& all, int count) {
  cpu_set_t first;
  CPU_ZERO(&first);
  for (int core = 0; core < CPU_SETSIZE && CPU_COUNT(&first) < count; ++core) {
    if (CPU_ISSET(core, &all)) CPU_SET(core, &first);
  }
  return first;
}

}  // namespace

void MeasureCalls(const Workload& workload, const Settings& settings) {
  const CallSetting setting(workload, settings);
  const std::array<TempDir, 2> data;
  const std::array daemons = {setting.Start(data[0], 0), setting.Start(data[1], 1)};
  for (const RunningDaemon& daemon : daemons) setting.Load(daemon);
  const EmptyServer empty;
  const double seconds = std::clamp(settings.scale / 2, 0.02, 0.5);
  for (const int callers : {1, 16}) {
    const std::array addresses = {daemons[0].address(), empty.address(), daemons[1].address()};
    std::array<CallRuns, 3> runs;
    for (int turn = 0; turn < 3 * settings.runs; ++turn) {
      SizeLoad{workload.vertices, callers}.Run(
          addresses[turn % 3], [&](double so_far) { return so_far >= seconds; }, runs[turn % 3]);
    }
    Report(fmt::format("unary size from {} at a time", callers), runs[0].Describe());
    ReportAgainst("the empty server", runs[0], runs[1]);
    ReportAgainst("the release", runs[0], runs[2]);
  }
  MeasureAsk(daemons[0], workload.vertices, seconds, settings.runs);
  for (const size_t count : {1, 16}) {
    std::array<CallRuns, 2> runs;
    for (int turn = 0; turn < 2 * settings.runs; ++turn) {
      std::vector<SingleCall> callers(count);
      for (SingleCall& caller : callers) caller = InsertCall(daemons[turn % 2]);
      CallFromThreads(callers, workload.vertices, seconds, runs[turn % 2]);
    }
    Report(fmt::format("durable insert from {} at a time", count), runs[0].Describe());
    ReportAgainst("the release", runs[0], runs[1]);
  }
}

void MeasureReadsBesideWrites(const Workload& workload, const Settings& settings) {
  const CallSetting setting(workload, settings);
  const SizeLoad load{
      .vertices = workload.vertices, .calls_per_second = 500, .all_are_known = false};
  std::array<CallRuns, 2> runs;
  std::array<Samples, 2> ingests;
  for (int turn = 0; turn < 2 * settings.runs; ++turn) {
    if (settings.warm_memory) WarmMemory();
    const TempDir data;
    const RunningDaemon daemon = setting.Start(data, turn % 2);
    std::future<double> ingest = std::async(std::launch::async, [&] {
      return SecondsFor(
          [&] { EXPECT_EQ(daemon.Cli({"ingest", "--incremental", setting.file}).code, 0); });
    });
    const auto is_over = [&](double /*so_far*/) {
      return ingest.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    };
    load.Run(daemon.address(), is_over, runs[turn % 2]);
    ingests[turn % 2].Add(ingest.get());
    EXPECT_EQ(daemon.NewClient().Stats()->edges(), workload.edges.size());
  }
  Report("unary size during ingest --incremental", runs[0].Describe());
  Report("  the release", runs[1].Describe());
  ReportRatio("  median against that", runs[0].median_us.median() / runs[1].median_us.median());
  ReportRatio("  p99 against that", runs[0].p99_us.median() / runs[1].p99_us.median());
  Report("that ingest", ingests[0].Describe("s"));
  Report("  the release", ingests[1].Describe("s"));
  ReportRatio("  rate against that", ingests[1].median() / ingests[0].median());
}

void MeasureCores(const Workload& workload, const Settings& settings) {
  const CallSetting setting(workload, settings);
  cpu_set_t all;
  ASSERT_EQ(sched_getaffinity(0, sizeof(all), &all), 0);
  std::array<std::optional<RunningDaemon>, 2> daemons;
  for (const int cores : {1, 2}) {
    // A process inherits the cores of the thread that starts it.
    const cpu_set_t first = FirstCores(all, cores);
    ASSERT_EQ(sched_setaffinity(0, sizeof(first), &first), 0);
    daemons[cores - 1].emplace(Arguments{"--in-memory", "--shards=2", setting.direction});
    ASSERT_EQ(sched_setaffinity(0, sizeof(all), &all), 0);
    ASSERT_EQ(daemons[cores - 1]->Cli({"ingest", setting.file}).code, 0);
  }
  v1::RecommendRequest request;
  for (std::mt19937_64 random(1); request.vertices_size() < (settings.scale < 0.1 ? 100 : 2000);)
    request.add_vertices(std::to_string(random() % workload.vertices));
  std::array<Samples, 2> seconds;
  std::array<v1::RecommendResponse, 2> responses;
  for (int turn = 0; turn < 2 * settings.runs; ++turn) {
    const Client client = daemons[turn % 2]->NewClient();
    seconds[turn % 2].Add(
        SecondsFor([&] { responses[turn % 2] = client.Recommend(request).value(); }));
  }
  // A walk that is not complete follows a sample, which may differ between daemons.
  for (int i = 0; i < request.vertices_size(); ++i) {
    const v1::RecommendResult& result = responses[0].results(i);
    EXPECT_TRUE(!result.complete() ||
                result.SerializeAsString() == responses[1].results(i).SerializeAsString());
  }
  Report(fmt::format("recommend for {} vertices on one core", request.vertices_size()),
         seconds[0].Describe("s"));
  Report("  on two", seconds[1].Describe("s"));
  ReportRatio("  two against one", seconds[0].median() / seconds[1].median());
}

}  // namespace twohop::bench
