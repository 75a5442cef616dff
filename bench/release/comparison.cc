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

// One way to fill a daemon.
struct Job {
  std::string name;
  Arguments daemon_flags;
  Arguments ingest_flags;
  std::string first_file;  // If there is one, it is loaded before the timing starts.
  std::string file;
  uint64_t edges = 0;  // That are left at the end.

  Job Incremental() const {
    Job job = *this;
    job.name += ", --incremental";
    job.ingest_flags.emplace_back("--incremental");
    return job;
  }
};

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
  Job job;
  std::vector<Figure> figures;
};

// Runs either build on the same input, which is made from vertex numbers, whatever the ids were.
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
    for (int i = 0; i < 1000; ++i)
      ends_ += fmt::format("{} ", workload.edges[source() % workload.edges.size()].first);
  }

  Job Numbers() const {
    return {.name = "numbers", .file = file_, .edges = workload_->edges.size()};
  }

  Job TextIds() const {
    std::string text;
    for (const auto& [u, v] : workload_->edges)
      fmt::format_to(std::back_inserter(text), "acct:{} acct:{}\n", u, v);
    return {
        .name = "text ids", .file = temp_.Write("text", text), .edges = workload_->edges.size()};
  }

  // The stream is nine times as long as the window, and the first ninth fills it.
  Job FullWindow() const {
    constexpr uint64_t kSeconds = 10'000;
    constexpr uint64_t kStep = kSeconds / 100;
    constexpr uint64_t kLastSecond = 9 * kSeconds - 1;
    std::array<std::string, 2> texts = {"source,target,time\n", "source,target,time\n"};
    uint64_t left = 0;
    for (size_t i = 0; const auto& [u, v] : workload_->edges) {
      const uint64_t second = ++i * kLastSecond / workload_->edges.size();
      fmt::format_to(std::back_inserter(texts[second < kSeconds ? 0 : 1]), "{},{},{}\n", u, v,
                     1'700'000'000 + second);
      left += second >= (kLastSecond - kSeconds) / kStep * kStep ? 1 : 0;
    }
    return {.name = "a full window",
            .daemon_flags = {"--clock=event", fmt::format("--window={}s", kSeconds)},
            .first_file = temp_.Write("first.csv", texts[0]),
            .file = temp_.Write("rest.csv", texts[1]),
            .edges = left};
  }

  // Starts the build's daemon on a new data directory, times an ingest into it, and perhaps probes
  // it.
  void RunDaemon(Build& build, bool probe) const {
    const TempDir data;
    const Job& job = build.job;
    Arguments start = {build.folder + "/bin/twohopd",
                       "--listen=127.0.0.1:0",
                       "--metrics-listen=127.0.0.1:0",
                       "--data-dir",
                       data.path(),
                       "--max-exact-work=1000000000000",
                       workload_->directed ? "--directed" : "--directed=false"};
    std::ranges::copy(job.daemon_flags, std::back_inserter(start));
    Process daemon(start);
    ASSERT_TRUE(Eventually([&] { return absl::StrContains(daemon.err(), " serving "); }))
        << daemon.err();
    std::string address;
    std::istringstream log(daemon.err().substr(daemon.err().find("127.0.0.1:")));
    std::getline(log, address, ',');

    Arguments command = {"time",     "-f",    "%U %S",  build.folder + "/bin/twohop",
                         "--server", address, "ingest", job.first_file};
    if (!job.first_file.empty()) {
      ASSERT_EQ(RunToEnd(command).code, 0);
    }
    const double cpu_before = CpuSecondsOf(daemon);
    command.back() = job.file;
    std::ranges::copy(job.ingest_flags, std::back_inserter(command));
    Outcome cli;
    const double seconds = SecondsFor([&] { cli = RunToEnd(command); });
    ASSERT_EQ(cli.code, 0) << cli.err;
    double cli_user = 0;
    double cli_system = 0;
    std::istringstream last_line(cli.err.substr(cli.err.rfind('\n', cli.err.size() - 2) + 1));
    EXPECT_TRUE(last_line >> cli_user >> cli_system) << cli.err;
    build.Add("ingest, until durable and settled", "s", seconds);
    build.Add("its CPU time, in the daemon and the CLI", "s",
              CpuSecondsOf(daemon) - cpu_before + cli_user + cli_system);
    build.Add("the daemon's peak memory", "MB", PeakBytesOf(daemon) / 1e6);

    const v1::StatsResponse stats = Client::Create({.address = address})->Stats().value();
    EXPECT_EQ(stats.edges(), job.edges);
    EXPECT_TRUE(stats.header().settled());
    if (probe) Probe(build, "by gRPC", {"daemon", address});
  }

  void ProbeCore(Build& build) const {
    Probe(build, "in process",
          {"core", file_, workload_->directed ? "directed" : "undirected",
           std::to_string(DefaultsFor(*workload_).shards), ends_});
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
  std::string ends_;  // Of random edges, so that each vertex is drawn in proportion to its degree.
};

void ReportAgainst(const Build& release, const Build& build) {
  for (const auto& [name, unit, now] : build.figures) {
    const auto same = std::ranges::find(release.figures, name, &Build::Figure::name);
    ASSERT_NE(same, release.figures.end());
    Report(
        build.job.name + ": " + name,
        fmt::format("{:.3f}x: {}, against {} in the release", now.median() / same->samples.median(),
                    now.Describe(unit), same->samples.Describe(unit)));
  }
}

void Compare(const Comparison& comparison, const Job& job, const Settings& settings,
             bool with_queries = false) {
  Build release{settings.release_build, job};
  Build current{ProgramFolder() + "/..", job};
  // The order alternates, so that no build always runs on a machine that the other has warmed.
  std::array order = {&current, &release};
  for (int run = 0; run < settings.runs; ++run, std::ranges::reverse(order)) {
    for (Build* build : order) {
      if (settings.warm_memory) WarmMemory();
      comparison.RunDaemon(*build, with_queries);
      if (with_queries) comparison.ProbeCore(*build);
    }
  }
  ReportAgainst(release, current);
}

}  // namespace

void CompareIngestWithRelease(const Workload& workload, const Settings& settings) {
  const Comparison comparison(workload);
  for (const Job& job :
       {comparison.Numbers().Incremental(), comparison.Numbers(), comparison.TextIds()})
    Compare(comparison, job, settings);
}

void CompareWindowWithRelease(const Workload& workload, const Settings& settings) {
  const Comparison comparison(workload);
  const Job job = comparison.FullWindow();
  Compare(comparison, job.Incremental(), settings);
  Compare(comparison, job, settings);
}

void CompareQueriesWithRelease(const Workload& workload, const Settings& settings) {
  const Comparison comparison(workload);
  Compare(comparison, comparison.Numbers(), settings, /*with_queries=*/true);
}

}  // namespace twohop::bench
