// The experiments of Becchetti et al., sections 5 and 6, for every phi and k that they try.

#include <atomic>
#include <filesystem>
#include <fstream>
#include <functional>
#include <thread>

#include <gtest/gtest.h>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/paper/coverage.h"
#include "bench/paper/trials.h"
#include "common/mutex.h"
#include "server/config/machine.h"
#include "tests/support/folders.h"
#include "tests/support/process.h"

namespace twohop::bench {
namespace {

const std::string kPlots = SourceFolder() + "/bench/paper/plots.gp";

struct Setting {
  auto operator<=>(const Setting&) const = default;

  std::string sketch;
  double phi;
  int k;
};

// The mean, over seeds, of what each setting's trials find. It is thread-safe.
class Results {
 public:
  void Add(const Setting& setting, const Findings& findings, int seeds) {
    const MutexLock lock(mutex_);
    for (const auto& [measure, value] : findings) means_[setting][measure] += value / seeds;
  }

  void AddSpeedUps() {
    const MutexLock lock(mutex_);
    for (auto& [setting, findings] : means_) {
      if (!findings.contains(kTime)) continue;
      findings[{"speed_up", 100}] =
          means_.at({setting.sketch, 0, 0}).at(kTime) / findings.at(kTime);
    }
  }

  void WriteCsv(const std::filesystem::path& path) const {
    const MutexLock lock(mutex_);
    std::ofstream out(path);
    out << "measure,sketch,phi,k,percent,value\n";
    for (const auto& [setting, findings] : means_) {
      for (const auto& [measure, value] : findings) {
        out << fmt::format("{},{},{},{},{},{:.5g}\n", measure.first, setting.sketch, setting.phi,
                           setting.k, measure.second, value);
      }
    }
    EXPECT_TRUE(out.flush()) << "cannot write " << path;
  }

  void ReportOn(const Setting& setting) const {
    const MutexLock lock(mutex_);
    for (const auto& [measure, value] : means_.at(setting)) {
      if (measure.second != 100 && measure.second != 1) continue;
      Report(fmt::format("{}: {} at {}%", setting.sketch, measure.first, measure.second),
             fmt::format("{:.4g}", value));
    }
  }

 private:
  static inline const Findings::key_type kTime = {"ns_per_edge", 100};

  mutable Mutex mutex_;
  std::map<Setting, Findings> means_ ABSL_GUARDED_BY(mutex_);
};

void RunOnAllCores(const std::vector<std::function<void()>>& jobs) {
  std::atomic<size_t> next = 0;
  std::vector<std::jthread> threads(UsableCores());
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      for (size_t job = next++; job < jobs.size(); job = next++) jobs[job]();
    });
  }
}

Findings Coverage(const std::map<int, std::vector<double>>& lazy,
                  const std::map<int, std::vector<double>>& whole) {
  Findings findings;
  for (const auto& [percent, sizes] : lazy) {
    for (size_t i = 0; i < sizes.size(); ++i) {
      findings[{"coverage", percent}] +=
          sizes[i] / whole.at(percent)[i] / static_cast<double>(sizes.size());
    }
  }
  return findings;
}

}  // namespace

void EvaluateAsThePaper(const Workload& workload, const Settings& settings) {
  std::error_code error;
  std::filesystem::create_directories(settings.out, error);
  ASSERT_FALSE(error) << "cannot create " << settings.out;
  const Truth truth(workload);
  if (truth.harmonic.empty())
    Report("rankings", "left out: too large a graph to search from every vertex");
  const auto whole = LazySizes(workload, truth.sample, {.phi = 0});
  EXPECT_EQ(whole.at(50), truth.checkpoints.front().sizes);
  EXPECT_EQ(whole.at(100), truth.checkpoints.back().sizes);

  std::vector<std::pair<double, int>> grid = {{0, 0}};
  for (const double phi : {0.1, 0.25, 0.5, 0.75, 1.0}) {
    for (const int k : {0, 2, 4, 8}) grid.emplace_back(phi, k);
  }
  Results results;
  results.Add({"exact", 0, 0}, RankingFindings(truth, truth.two_hop_harmonic), 1);
  std::vector<std::function<void()>> jobs;
  for (const auto& point : grid) {
    const double phi = point.first;
    const int k = point.second;
    jobs.emplace_back([&, phi, k] {
      results.Add({"exact", phi, k}, Coverage(LazySizes(workload, truth.sample, {phi, k}), whole),
                  1);
    });
    for (const auto& sketch :
         {std::pair("kmv-32", &TryKmv), {"minhash-100", &TryMinHash}, {"twohop", &TryCore}}) {
      for (uint64_t seed = 0; std::cmp_less(seed, settings.runs); ++seed) {
        jobs.emplace_back([&, phi, k, sketch, seed] {
          results.Add({sketch.first, phi, k}, sketch.second({workload, truth, {phi, k, seed}}),
                      settings.runs);
        });
      }
    }
  }
  RunOnAllCores(jobs);
  results.AddSpeedUps();
  results.WriteCsv(std::filesystem::path(settings.out) / "results.csv");

  const Outcome plotted = RunToEnd({"env", "-C", settings.out, "gnuplot", kPlots});
  EXPECT_EQ(plotted.code, 0) << plotted.err;
  fmt::print("  With phi = 0.25 and k = 2; {} has every setting, and plots:\n", settings.out);
  for (const char* sketch : {"exact", "kmv-32", "minhash-100", "twohop"})
    results.ReportOn({sketch, 0.25, 2});
}

}  // namespace twohop::bench
