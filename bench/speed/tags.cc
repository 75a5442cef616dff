// The cost and the error of tagged sizes, and what tags cost an ingest.

#include <array>
#include <random>

#include <gtest/gtest.h>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/core_run.h"
#include "tests/support/status_matchers.h"

namespace twohop::bench {
namespace {

// Each vertex is tagged with this chance.
EdgeBatch TagsFor(const Workload& workload, const std::string& name, double share) {
  EdgeBatch batch;
  std::mt19937_64 random(name.size());
  for (uint32_t v = 0; v < workload.vertices; ++v) {
    if (!std::bernoulli_distribution(share)(random)) continue;
    EXPECT_OK(batch.Tag(name, workload.Id(v), 1));
  }
  return batch;
}

double ShareOf(const SizeAnswer& answer) {
  return static_cast<double>(answer.tagged) / static_cast<double>(answer.size);
}

void MeasureTaggedSizes(const Graph& graph, const std::string& what,
                        std::span<const std::string> ids, QueryOptions options) {
  const auto size_of = [&](std::string_view id) {
    return graph.Sizes({&id, 1}, options)->answers[0].value();
  };
  Samples micros;
  std::vector<SizeAnswer> answers(ids.size());
  for (size_t i = 0; i < ids.size(); ++i)
    micros.Add(1e6 * SecondsFor([&] { answers[i] = size_of(ids[i]); }));

  options.mode = Mode::kExact;
  Samples searches;
  double estimated = 0;
  double held = 0;
  double error = 0;
  for (size_t i = 0; i < ids.size(); ++i) {
    SizeAnswer truth;
    searches.Add(1e6 * SecondsFor([&] { truth = size_of(ids[i]); }));
    const SizeAnswer& answer = answers[i];
    const bool holds = answer.tagged_lower <= truth.tagged && truth.tagged <= answer.tagged_upper;
    EXPECT_TRUE(truth.tagged > 0 || answer.tagged == 0) << ids[i];
    if (answer.tagged_lower == answer.tagged_upper) {
      EXPECT_TRUE(holds) << ids[i];
      continue;
    }
    ++estimated;
    held += holds ? 1 : 0;
    error += std::abs(ShareOf(answer) - ShareOf(truth));
  }
  Report(what,
         fmt::format("median {:.0f} us, p99 {:.0f} us; search {:.0f} us; {:.0f} of {} estimated, "
                     "share off by {:.4f}, {:.0f} within the interval",
                     micros.median(), micros.Quantile(0.99), searches.median(), estimated,
                     ids.size(), error / std::max(estimated, 1.0), held));
}

}  // namespace

void MeasureTags(const Workload& workload, const Settings& settings) {
  std::vector<EdgeBatch> batches = workload.Batches();
  batches.insert(batches.begin(), TagsFor(workload, "1%", 0.01));
  Samples ratios;
  for (int run = 0; run < settings.runs; ++run) {
    const auto seconds_for = [&](std::span<const EdgeBatch> some) {
      const CoreRun timed(DefaultsFor(workload), some);
      return timed.ingest_seconds + timed.settle_seconds;
    };
    // The two take turns to go first.
    std::array<double, 2> seconds{};
    for (const int skipped : {run % 2, 1 - run % 2})
      seconds[skipped] = seconds_for(std::span(batches).subspan(skipped));
    ratios.Add(seconds[0] / seconds[1]);
  }
  Report("an ingest after tagging 1%, against none", ratios.Describe("times"));

  const CoreRun run(DefaultsFor(workload), batches);
  ASSERT_OK(run.graph->Apply(TagsFor(workload, "0.01%", 0.0001)));
  ASSERT_OK(run.graph->Apply(TagsFor(workload, "20%", 0.2)));
  std::vector<std::string> hubs;
  const Ranking top = *run.graph->Top(100);
  hubs.reserve(top.vertices.size());
  for (const RankedVertex& vertex : top.vertices) hubs.push_back(vertex.id);
  std::vector<std::string> random;
  for (std::mt19937_64 source(1); random.size() < 2000;)
    random.push_back(workload.Id(static_cast<uint32_t>(source() % workload.vertices)));

  for (const auto& [mode_name, mode] :
       {std::pair("auto", Mode::kAuto), {"sketch", Mode::kSketch}}) {
    for (const char* name : {"0.01%", "1%", "20%"}) {
      for (const auto& [who, ids] :
           {std::pair("random vertices", &random), {"the top 100", &hubs}}) {
        MeasureTaggedSizes(*run.graph, fmt::format("{} tagged, {}, {}", name, mode_name, who), *ids,
                           {.mode = mode, .tagged = name});
      }
    }
  }

  Samples paths;
  for (size_t i = 0; i + 1 < random.size(); ++i)
    paths.Add(1e6 * SecondsFor([&] { EXPECT_OK(run.graph->Path(random[i], random[i + 1])); }));
  Report("a path between random vertices", paths.Describe("us"));
}

}  // namespace twohop::bench
