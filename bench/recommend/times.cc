// The time of one recommendation: against a walk with no budget, and against a smaller graph.

#include <algorithm>
#include <numeric>
#include <random>
#include <ranges>

#include <gtest/gtest.h>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/core_run.h"

namespace twohop::bench {
namespace {

// A loaded graph, its 100 largest hubs, and 1,000 vertices at random.
struct Subject {
  explicit Subject(const Workload& workload) : run(DefaultsFor(workload), workload.Batches()) {
    const PlainGraph plain(workload, workload.edges.size());
    std::vector<uint32_t> by_degree(workload.vertices);
    std::iota(by_degree.begin(), by_degree.end(), 0);
    std::ranges::stable_sort(by_degree, std::greater(),
                             [&](uint32_t v) { return plain.Neighbours(v).size(); });
    for (const uint32_t v : by_degree | std::views::take(100)) hubs.push_back(workload.Id(v));
    for (std::mt19937_64 source(1); random.size() < 1000;) {
      random.push_back(workload.Id(static_cast<uint32_t>(source() % workload.vertices)));
    }
  }

  double MillisecondsFor(std::string_view id, const RecommendOptions& options = {}) const {
    return 1e3 * SecondsFor([&] {
             const RecommendAnswer answer = run.graph->Recommend({&id, 1}, options)->answers[0];
             EXPECT_TRUE(answer.known);
             EXPECT_EQ(answer.vertices.empty(), answer.why_empty != WhyEmpty::kNotEmpty);
           });
  }

  void Time() {
    for (const std::string& id : hubs) {
      const double milliseconds = MillisecondsFor(id);
      of_hubs.Add(milliseconds);
      of_both.Add(milliseconds);
    }
    for (const std::string& id : random) of_both.Add(MillisecondsFor(id));
  }

  CoreRun run;
  std::vector<std::string> hubs;
  std::vector<std::string> random;
  Samples of_hubs;
  Samples of_both;
};

void CompareWithNoBudget(const Subject& subject) {
  Samples whole_walks;
  for (const std::string& hub : subject.hubs)
    whole_walks.Add(subject.MillisecondsFor(hub, {.budget = UINT32_MAX - 1}));
  Report("the same with no budget", whole_walks.Describe("ms"));
  ReportRatio("speed against that", whole_walks.median() / subject.of_hubs.median());
}

}  // namespace

void MeasureRecommend(const Workload& workload, const Settings& settings) {
  Subject whole(workload);
  Subject tenth(Workload::PowerLaw(std::max(settings.scale / 10, 1e-3)));
  for (int run = 0; run < settings.runs; ++run) {
    whole.Time();
    tenth.Time();
  }
  Report("the 100 largest hubs", whole.of_hubs.Describe("ms"));
  CompareWithNoBudget(whole);
  for (const auto& [name, subject] : {std::pair("hubs and random vertices", &whole),
                                      {"the same on a generated graph a tenth the size", &tenth}}) {
    Report(name, fmt::format("median {:.3g} ms, p99 {:.3g} ms", subject->of_both.median(),
                             subject->of_both.Quantile(0.99)));
  }
  ReportRatio("p99 against that smaller graph",
              whole.of_both.Quantile(0.99) / tenth.of_both.Quantile(0.99));
}

}  // namespace twohop::bench
