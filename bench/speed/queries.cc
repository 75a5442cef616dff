// Compares answers from sketches with the alternative, which is a 2-hop search for each query.

#include <random>

#include <gtest/gtest.h>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/core_run.h"

namespace twohop::bench {
namespace {

// Times query(i, options) for each i below `count`, by sketch and by search.
template <typename RunQuery>
void CompareModes(const std::string& what, size_t count, int runs, RunQuery query) {
  Samples sketch;
  Samples exact;
  for (int run = 0; run < runs; ++run) {
    for (const auto& [mode, samples] :
         {std::pair(Mode::kSketch, &sketch), {Mode::kExact, &exact}}) {
      const QueryOptions options{.mode = mode};
      const double seconds = SecondsFor([&] {
        for (size_t i = 0; i < count; ++i) query(i, options);
      });
      samples->Add(1e6 * seconds / static_cast<double>(count));
    }
  }
  Report(what, fmt::format("sketch {:.3g} us, search {:.4g} us: {:.0f}x", sketch.median(),
                           exact.median(), exact.median() / sketch.median()));
}

void MeasureSimilar(const Graph& graph, const Workload& workload, const std::string& id, int runs) {
  std::vector<std::string> ids;
  const uint32_t step = std::max(1U, workload.vertices / 100'000);
  for (uint32_t v = 0; v < workload.vertices && ids.size() < 100'000; v += step)
    ids.push_back(workload.Id(v));
  const std::vector<std::string_view> given(ids.begin(), ids.end());
  for (const SimilarOptions& similar : {SimilarOptions{.candidates = given}, SimilarOptions()}) {
    const auto query = [&](size_t /*i*/, const QueryOptions& options) {
      EXPECT_EQ(graph.Similar(id, similar, options)->vertices.size(), 10);
    };
    CompareModes(fmt::format("similar, among {} {}", graph.Similar(id, similar)->candidates,
                             similar.candidates ? "from all over" : "two hops away"),
                 1, runs, query);
  }
}

}  // namespace

void MeasureQueries(const Workload& workload, const Settings& settings) {
  const CoreRun run(DefaultsFor(workload), workload.Batches());
  const Graph& graph = *run.graph;
  const PlainGraph plain(workload, workload.edges.size());
  Verify(graph, workload, plain);

  const auto size_of = [&](std::string_view id, const QueryOptions& options) {
    return graph.Sizes({&id, 1}, options)->answers[0].value().size;
  };
  std::vector<std::string> largest;
  const Ranking central = *graph.Top(1000);
  largest.reserve(central.vertices.size());
  for (const RankedVertex& vertex : central.vertices) largest.push_back(vertex.id);
  std::ranges::sort(largest, std::greater(),
                    [&](const std::string& id) { return size_of(id, {Mode::kSketch}); });
  largest.resize(std::min<size_t>(largest.size(), 100));

  std::vector<std::string> random;
  for (std::mt19937_64 source(1); random.size() < 1000;) {
    const auto v = static_cast<uint32_t>(source() % workload.vertices);
    random.push_back(workload.Id(v));
    if (random.size() <= 20) {
      EXPECT_EQ(size_of(random.back(), {Mode::kExact}), plain.Ball(v).size());
    }
  }

  for (const auto& [name, ids] :
       {std::pair("the 100 largest balls", &largest), {"random vertices", &random}}) {
    const std::vector<std::string>& chosen = *ids;
    CompareModes(std::string("size, for ") + name, chosen.size(), settings.runs,
                 [&](size_t i, const QueryOptions& options) { size_of(chosen[i], options); });
    CompareModes(std::string("Jaccard, for ") + name, chosen.size() - 1, settings.runs,
                 [&](size_t i, const QueryOptions& options) {
                   const Graph::IdPair pair(chosen[i], chosen[i + 1]);
                   EXPECT_TRUE(graph.Jaccards({&pair, 1}, options).ok());
                 });
  }
  CompareModes("size of B3, for 20 random vertices", 20, settings.runs,
               [&](size_t i, QueryOptions options) {
                 options.set = Neighbourhood::kB3;
                 size_of(random[i], options);
               });
  CompareModes("size of B3, for the 5 largest balls", 5, settings.runs,
               [&](size_t i, QueryOptions options) {
                 options.set = Neighbourhood::kB3;
                 size_of(largest[i], options);
               });
  CompareModes("top 100", 1, settings.runs, [&](size_t /*i*/, const QueryOptions& options) {
    EXPECT_TRUE(graph.Top(100, options).ok());
  });
  const std::vector<std::string_view> seeds(random.begin(), random.begin() + 100);
  CompareModes("reach of 100 random vertices", 1, settings.runs,
               [&](size_t /*i*/, const QueryOptions& options) {
                 EXPECT_TRUE(graph.Reach(seeds, options).ok());
               });
  MeasureSimilar(graph, workload, largest.front(), settings.runs);
  Report("top 100 by a full search",
         fmt::format("{:.3g} s", SecondsFor([&] { EXPECT_TRUE(graph.TopHarmonic(100).ok()); })));
}

}  // namespace twohop::bench
