// The sketches against brute force on generated graphs, so that accuracy is checked without any
// outside data. The measures and the limits are those of the tests on public graphs.

#include "client/generator/power_law.h"
#include "tests/core/accuracy/measures.h"
#include "tests/support/graphs.h"

namespace twohop {
namespace {

struct GeneratedGraph {
  std::string name;
  bool directed;
  TextEdges (*generate)();
};

TextEdges PowerLawGraph() {
  PowerLawEdges source(5000, 1);
  TextEdges edges(25'000);
  for (TextEdge& edge : edges) {
    const auto [u, v] = source.Next();
    edge = {std::to_string(u), std::to_string(v)};
  }
  return edges;
}

// Ten communities of 400, with no hubs to speak of. One edge in twenty leaves its community.
TextEdges CommunityGraph() {
  std::mt19937_64 random(1);
  TextEdges edges(25'000);
  for (TextEdge& edge : edges) {
    const uint64_t u = random() % 4000;
    const uint64_t v = random() % 20 == 0 ? random() % 4000 : u / 400 * 400 + random() % 400;
    edge = {std::to_string(u), std::to_string(v)};
  }
  return edges;
}

// The 300 largest balls, and the first 300 of their pairs with J of at least 0.2.
Truth TruthOf(const Model& model) {
  Truth truth;
  for (const std::string_view id : model.Ids()) {
    truth.sizes.push_back({std::string(id), static_cast<double>(model.Ball(id).size())});
  }
  std::ranges::stable_sort(truth.sizes, std::greater(), &Truth::Size::size);
  truth.sizes.resize(300);
  for (size_t gap = 1; gap < 300 && truth.pairs.size() < 300; ++gap) {
    for (size_t i = 0; i + gap < 300 && truth.pairs.size() < 300; ++i) {
      const std::string& u = truth.sizes[i].id;
      const std::string& v = truth.sizes[i + gap].id;
      if (const double j = model.Jaccard(u, v); j >= 0.2) truth.pairs.push_back({u, v, j});
    }
  }
  return truth;
}

class AccuracyOnGenerated : public testing::TestWithParam<GeneratedGraph> {};

INSTANTIATE_TEST_SUITE_P(Graphs, AccuracyOnGenerated,
                         testing::Values(GeneratedGraph{"PowerLaw", false, PowerLawGraph},
                                         GeneratedGraph{"DirectedPowerLaw", true, PowerLawGraph},
                                         GeneratedGraph{"Communities", false, CommunityGraph}),
                         [](const auto& test) { return test.param.name; });

TEST_P(AccuracyOnGenerated, MeetsItsTargets) {
  const TextEdges edges = GetParam().generate();
  const Model model(GetParam().directed, edges);
  const Truth truth = TruthOf(model);
  ASSERT_EQ(truth.pairs.size(), 300);
  std::vector<RankedVertex> best = model.ExactRanking();
  best.resize(20);

  Accuracy lazy;
  Accuracy settled;
  for (uint64_t seed = 0; seed < AccuracySeeds(); ++seed) {
    const auto graph = NewGraph({.directed = GetParam().directed, .seed = seed});
    Load(*graph, edges);
    lazy.Measure(*graph, truth);
    graph->Settle();
    settled.Measure(*graph, truth);
    EXPECT_EQ(graph->Top(20, {Mode::kExact})->vertices, best) << "seed " << seed;
  }
  lazy.Expect("unsettled", settled.size.relative.value(), settled.jaccard.relative.value());
  settled.Expect("settled", 0.030, 0.057);
}

}  // namespace
}  // namespace twohop
