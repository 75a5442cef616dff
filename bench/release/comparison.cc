// Compares this tree with the last release: ingest through the daemon, and what probe/probe.cc
// times.

#include <algorithm>
#include <numeric>
#include <random>
#include <ranges>
#include <sstream>

#include <absl/strings/match.h>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/core_run.h"
#include "bench/speed/process_usage.h"
#include "tests/support/running_daemon.h"

namespace twohop::bench {
namespace {

// What one build has measured, in the order in which the figures first came.
struct Build {
  struct Figure {
    std::string name;
    std::string unit;
    Samples samples;
  };

  void Add(const std::string& name, const std::string& unit, double value) {
    auto figure = std::ranges::find(figures, name, &Figure::name);
    if (figure == figures.end()) figure = figures.insert(figure, {name, unit});
    figure->samples.Add(value);
  }

  std::string folder;  // CMake's build folder.
  bool incremental = false;
  std::vector<Figure> figures;
};

// Runs either build on the same input. They are given vertex numbers, whatever the ids were.
class Comparison {
 public:
  explicit Comparison(const Workload& workload)
      : workload_(&workload),
        plain_(workload, workload.edges.size()),
        file_(temp_.Write("edges", workload.AsText(/*with_counts=*/false))),
        by_degree_(workload.vertices) {
    std::iota(by_degree_.begin(), by_degree_.end(), 0);
    std::ranges::stable_sort(by_degree_, std::greater(),
                             [&](uint32_t v) { return plain_.Neighbours(v).size(); });
    for (const uint32_t v : by_degree_ | std::views::take(100)) hubs_ += fmt::format("{} ", v);
    std::mt19937_64 source(1);
    for (int i = 0; i < 1000; ++i) random_ += fmt::format("{} ", source() % workload.vertices);
  }

  // Starts the build's daemon on a new data directory, times an ingest into it, and perhaps probes
  // it.
  void RunDaemon(Build& build, bool probe) const {
    const TempDir data;
    Process daemon({build.folder + "/bin/twohopd", "--listen=127.0.0.1:0",
                    "--metrics-listen=127.0.0.1:0", "--data-dir", data.path(),
                    "--max-exact-work=1000000000000",
                    workload_->directed ? "--directed" : "--directed=false"});
    ASSERT_TRUE(Eventually([&] { return absl::StrContains(daemon.err(), " serving "); }))
        << daemon.err();
    std::string address;
    std::istringstream log(daemon.err().substr(daemon.err().find("127.0.0.1:")));
    std::getline(log, address, ',');

    Arguments command = {"time",     "-f",    "%U %S",  build.folder + "/bin/twohop",
                         "--server", address, "ingest", file_};
    if (build.incremental) command.emplace_back("--incremental");
    Outcome cli;
    const double seconds = SecondsFor([&] { cli = RunToEnd(command); });
    ASSERT_EQ(cli.code, 0) << cli.err;
    double cli_user = 0;
    double cli_system = 0;
    std::istringstream last_line(cli.err.substr(cli.err.rfind('\n', cli.err.size() - 2) + 1));
    EXPECT_TRUE(last_line >> cli_user >> cli_system) << cli.err;
    build.Add("ingest, until durable and settled", "s", seconds);
    build.Add("its CPU time, in the daemon and the CLI", "s",
              CpuSecondsOf(daemon) + cli_user + cli_system);
    build.Add("the daemon's peak memory", "MB", PeakBytesOf(daemon) / 1e6);

    const v1::StatsResponse stats = Client::Create({.address = address})->Stats().value();
    EXPECT_EQ(stats.edges(), workload_->edges.size());
    EXPECT_TRUE(stats.header().settled());
    if (probe) Probe(build, "by gRPC", {"daemon", address});
  }

  void ProbeCore(Build& build) const {
    Probe(build, "in process",
          {"core", file_, workload_->directed ? "directed" : "undirected",
           std::to_string(DefaultsFor(*workload_).shards)});
  }

 private:
  void Probe(Build& build, const std::string& where, Arguments command) const {
    command.insert(command.begin(),
                   {build.folder + "/outside/bench/release/probe/probe", hubs_, random_});
    const Outcome outcome = RunToEnd(command);
    ASSERT_EQ(outcome.code, 0) << outcome.err;
    std::istringstream lines(outcome.out);
    CheckAnswers(lines);
    double value = 0;
    for (std::string unit, name; std::getline(lines >> value >> unit >> std::ws, name);)
      build.Add(fmt::format("{}: {}", where, name), unit, value);
  }

  void CheckAnswers(std::istream& answers) const {
    uint32_t best = 0;
    double best_score = 0;
    double hub_estimate = 0;
    double hub_reach = 0;
    ASSERT_TRUE(answers >> best >> best_score >> hub_estimate >> hub_reach);
    EXPECT_EQ(2 * best_score, plain_.Neighbours(best).size() + plain_.Ball(best).size() - 1);
    EXPECT_EQ(hub_reach, plain_.Ball(by_degree_[0]).size());
    EXPECT_NEAR(hub_estimate / hub_reach, 1, 0.3);
  }

  const Workload* workload_;
  PlainGraph plain_;
  TempDir temp_;
  std::string file_;
  std::vector<uint32_t> by_degree_;  // Highest first.
  std::string hubs_;
  std::string random_;
};

void ReportAgainst(const Build& release, const Build& build) {
  for (const auto& [name, unit, now] : build.figures) {
    const auto same = std::ranges::find(release.figures, name, &Build::Figure::name);
    ASSERT_NE(same, release.figures.end());
    Report(
        build.incremental ? "--incremental: " + name : name,
        fmt::format("{:.3f}x: {}, against {} in the release", now.median() / same->samples.median(),
                    now.Describe(unit), same->samples.Describe(unit)));
  }
}

void Compare(const Workload& workload, const Settings& settings, bool with_queries) {
  const Comparison comparison(workload);
  Build release{settings.release_build};
  Build current{ProgramFolder() + "/.."};
  Build incremental_release{release.folder, true};
  Build incremental{current.folder, true};
  // The order alternates, so that no build always runs on a machine that another has warmed.
  std::array order = {&current, &release, &incremental, &incremental_release};
  for (int run = 0; run < settings.runs; ++run, std::ranges::reverse(order)) {
    for (Build* build : order) {
      const bool probe = with_queries && !build->incremental;
      if (settings.warm_memory) WarmMemory();
      comparison.RunDaemon(*build, probe);
      if (probe) comparison.ProbeCore(*build);
    }
  }
  ReportAgainst(incremental_release, incremental);
  ReportAgainst(release, current);
}

}  // namespace

void CompareIngestWithRelease(const Workload& workload, const Settings& settings) {
  Compare(workload, settings, /*with_queries=*/false);
}

void CompareQueriesWithRelease(const Workload& workload, const Settings& settings) {
  Compare(workload, settings, /*with_queries=*/true);
}

}  // namespace twohop::bench
