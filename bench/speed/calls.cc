// Times single calls from C++ clients, against the last release: durable inserts of one edge, and
// queries about one vertex.

#include <functional>
#include <random>
#include <thread>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "tests/support/running_daemon.h"

namespace twohop::bench {
namespace {

// Makes one call about these vertices, and checks its answer.
using SingleCall = std::function<void(uint32_t u, uint32_t v)>;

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
    const v1::SizeResponse response = client.Size(Arguments{std::to_string(u)}).value();
    EXPECT_GT(response.results(0).size(), response.results(0).degree());
  };
}

// Each client has a connection and a thread, and waits for each answer before its next call.
struct CallRuns {
  void Run(std::span<const SingleCall> clients, uint32_t vertices, double seconds) {
    std::vector<std::vector<double>> times(clients.size());
    for (const SingleCall& call : clients) call(0, 0);  // Connects.
    const uint64_t seed = rate.size() * 1000 + clients.size() * 20;
    const double took = SecondsFor([&] {
      std::vector<std::jthread> threads;
      threads.reserve(clients.size());
      for (size_t i = 0; i < clients.size(); ++i) {
        threads.emplace_back([&, i] {
          std::mt19937_64 random(seed + i);
          std::uniform_int_distribution<uint32_t> vertex(0, vertices - 1);
          for (double spent = 0; spent < seconds;) {
            times[i].push_back(SecondsFor([&] { clients[i](vertex(random), vertex(random)); }));
            spent += times[i].back();
          }
        });
      }
    });
    std::vector<double> all;
    for (const std::vector<double>& own : times) all.insert(all.end(), own.begin(), own.end());
    std::ranges::sort(all);
    rate.Add(static_cast<double>(all.size()) / took);
    median_us.Add(1e6 * all[all.size() / 2]);
    p99_us.Add(1e6 * all[all.size() * 99 / 100]);
  }

  std::string Describe() const {
    return fmt::format("{:.0f} calls/s, p50 {:.0f} us, p99 {:.0f} us", rate.median(),
                       median_us.median(), p99_us.median());
  }

  Samples rate, median_us, p99_us;
};

}  // namespace

void MeasureCalls(const Workload& workload, const Settings& settings) {
  const TempDir temp;
  const std::string file = temp.Write("edges", workload.AsText(/*with_counts=*/false));
  const std::string direction = workload.directed ? "--directed" : "--directed=false";
  const std::array daemons = {RunningDaemon({"--data-dir", temp.path() / "current", direction}),
                              RunningDaemon({"--data-dir", temp.path() / "release", direction},
                                            settings.release_build + "/bin/twohopd")};
  for (const RunningDaemon& daemon : daemons) {
    ASSERT_EQ(daemon.Cli({"ingest", file}).code, 0);
    ASSERT_OK(daemon.NewClient().Snapshot());  // So that none falls due among the calls.
  }
  for (const auto& [name, connect] : {std::pair("size", &SizeCall), {"insert", &InsertCall}}) {
    for (const size_t count : {1, 16}) {
      std::array<CallRuns, 2> runs;
      for (int turn = 0; turn < 2 * settings.runs; ++turn) {
        std::vector<SingleCall> clients(count);
        for (SingleCall& client : clients) client = connect(daemons[turn % 2]);
        runs[turn % 2].Run(clients, workload.vertices, std::clamp(settings.scale / 2, 0.02, 0.5));
      }
      Report(fmt::format("{} from {} at a time", name, count), runs[0].Describe());
      Report("  the release", runs[1].Describe());
      ReportRatio("  rate against the release", runs[0].rate.median() / runs[1].rate.median());
    }
  }
}

}  // namespace twohop::bench
