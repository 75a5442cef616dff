// The sketches against exact answers on public graphs.

#include "client/reader/edge_reader.h"
#include "core/snapshot/edge_cursor.h"
#include "tests/core/accuracy/measures.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/public_data.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

using Rows = std::vector<std::vector<std::string>>;

class BatchingSink : public EdgeSink {
 public:
  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    if (batches.empty() || batches.back().size() == 16'384) batches.emplace_back();
    return batches.back().Add(source, target);
  }
  absl::Status OnWait() override { return absl::OkStatus(); }
  void OnNotice(std::string_view /*notice*/) override {}
  void OnProgress(uint64_t /*done*/, uint64_t /*total*/) override {}

  std::vector<EdgeBatch> batches;
};

Truth TruthOf(const PublicGraph& data) {
  Truth truth;
  for (const auto& row : data.Exact("sizes")) truth.sizes.push_back({row[0], std::stod(row[2])});
  for (const auto& row : data.Exact("jaccard")) {
    truth.pairs.push_back({row[0], row[1], std::stod(row[2])});
  }
  return truth;
}

void AddRecall(const Ranking& ranking, const Rows& truth, Mean& recall) {
  for (const auto& row : truth) {
    recall.Add(
        static_cast<double>(std::ranges::count(ranking.vertices, row[0], &RankedVertex::id)));
  }
}

std::unique_ptr<Graph> SettledGraphOf(const BatchingSink& file, const GraphOptions& options) {
  auto graph = NewGraph(options);
  for (const EdgeBatch& batch : file.batches) EXPECT_OK(graph->Apply(batch));
  graph->Settle();
  return graph;
}

// Ordinary vertices and pairs: 500 vertices at random, each with one that is two random steps away.
Truth FriendsOfFriends(const Graph& graph) {
  std::map<std::string, std::vector<std::string>> neighbours;
  for (const auto& [u, v] : EdgeCursor(graph).Next(SIZE_MAX)) {
    neighbours[u].push_back(v);
    if (!graph.options().directed) neighbours[v].push_back(u);
  }
  std::vector<std::string> ids;
  for (auto& [id, others] : neighbours) {
    ids.push_back(id);
    std::ranges::sort(others);
  }
  std::mt19937_64 random(1);
  const auto any = [&](const std::vector<std::string>& of) { return of[random() % of.size()]; };
  Truth truth;
  while (truth.pairs.size() < 500) {
    const std::string u = any(ids);
    const auto middle = neighbours.find(any(neighbours[u]));
    const std::string v = middle == neighbours.end() ? u : any(middle->second);
    if (u == v) continue;
    const JaccardAnswer exact =
        graph.Jaccards(std::array{Graph::IdPair(u, v)}, {Mode::kExact})->answers[0];
    truth.sizes.push_back({u, std::round(exact.intersection.value / exact.containment.value)});
    truth.pairs.push_back({u, v, exact.jaccard});
  }
  return truth;
}

// Reach and similar vertices, for those of the 5,000 largest balls and for vertices at random.
class QueryAccuracy {
 public:
  // Any seed's graph gives the exact answers.
  QueryAccuracy(const Graph& graph, const Rows& sizes) {
    std::mt19937_64 random(1);
    const EdgeCursor::Page edges = EdgeCursor(graph).Next(SIZE_MAX);
    std::set<std::string> distinct;
    for (const auto& [u, v] : edges) distinct.insert({u, v});
    const std::vector<std::string> all(distinct.begin(), distinct.end());
    for (int i = 0; i < 2000; ++i)
      pool_.push_back(i < 1000 ? sizes[random() % sizes.size()][0] : all[random() % all.size()]);
    for (size_t i = 0; i < pool_.size(); i += 100) {
      seed_sets_.emplace_back(pool_.begin() + static_cast<ptrdiff_t>(i),
                              pool_.begin() + static_cast<ptrdiff_t>(i + 100));
      reaches_.push_back(static_cast<double>(graph.Reach(seed_sets_.back(), exact_)->size));
      if (i % 200 == 0)
        best_.emplace_back(pool_[i], SumOf(graph.Similar(pool_[i], {}, exact_)->vertices));
    }
  }

  void Measure(const Graph& graph) {
    for (size_t i = 0; i < seed_sets_.size(); ++i) {
      const ReachAnswer got = *graph.Reach(seed_sets_[i], {.mode = Mode::kSketch});
      reach.Add(reaches_[i], got.size, got.lower, got.upper);
    }
    for (const auto& [id, best] : best_) {
      if (best == 0) continue;
      const SimilarAnswer got = *graph.Similar(id, {}, {.mode = Mode::kSketch});
      std::vector<std::string_view> chosen;
      chosen.reserve(got.vertices.size());
      for (const SimilarVertex& vertex : got.vertices) chosen.push_back(vertex.id);
      similarity.Add(SumOf(graph.Similar(id, {.candidates = chosen}, exact_)->vertices) / best);
    }
  }

  Errors reach;
  Mean similarity;

 private:
  static double SumOf(const std::vector<SimilarVertex>& vertices) {
    double sum = 0;
    for (const SimilarVertex& vertex : vertices) sum += vertex.jaccard;
    return sum;
  }

  const QueryOptions exact_{.mode = Mode::kExact};
  std::vector<std::string> pool_;
  std::vector<std::vector<std::string_view>> seed_sets_;
  std::vector<double> reaches_;
  std::vector<std::pair<std::string_view, double>> best_;
};

class AccuracyOn : public testing::TestWithParam<int> {};

INSTANTIATE_TEST_SUITE_P(PublicGraphs, AccuracyOn, testing::Range(0, 3));

TEST_P(AccuracyOn, MeetsItsTargets) {
  if (!PublicDataDir()) GTEST_SKIP() << "TWOHOP_TEST_DATA is not set";
  const PublicGraph& data = PublicGraphs()[GetParam()];
  SCOPED_TRACE(data.name);
  BatchingSink file;
  ASSERT_OK(ReadEdges(data.Path(), {}, file));
  const Rows sizes = data.Exact("sizes");
  const Truth truth = TruthOf(data);
  const Rows top = data.Exact("top");

  Accuracy lazy;
  Accuracy settled;
  Accuracy ordinary_by_sketch;
  Accuracy ordinary_by_default;
  Mean before_settling;
  Mean by_sketch;
  Mean rescored;
  Mean by_full_search;
  // With room for every vertex, a full search leaves none out.
  const auto roomy = SettledGraphOf(file, {.directed = data.directed, .top_capacity = 100'000});
  Rows truly_central;
  for (const Ranking best = *roomy->TopHarmonic(100); const RankedVertex& vertex : best.vertices)
    truly_central.push_back({vertex.id});
  QueryAccuracy queries(*roomy, sizes);
  const Truth ordinary = FriendsOfFriends(*roomy);
  for (uint64_t seed = 0; seed < AccuracySeeds(); ++seed) {
    const auto graph = NewGraph({.directed = data.directed, .seed = seed});
    for (const EdgeBatch& batch : file.batches) ASSERT_OK(graph->Apply(batch));
    lazy.Measure(*graph, truth);
    AddRecall(*graph->Top(100, {.mode = Mode::kSketch}), top, before_settling);
    graph->Settle();
    settled.Measure(*graph, truth);
    ordinary_by_sketch.Measure(*graph, ordinary);
    ordinary_by_default.Measure(*graph, ordinary, Mode::kAuto);
    AddRecall(*graph->Top(100, {.mode = Mode::kSketch}), top, by_sketch);
    AddRecall(*graph->Top(100, {.mode = Mode::kExact}), top, rescored);
    AddRecall(*graph->TopHarmonic(100), truly_central, by_full_search);
    queries.Measure(*graph);
  }
  std::cout << absl::StrFormat(
      "%s: top-100 recall %.3f before settling, %.3f by sketch, %.3f rescored\n", data.name,
      before_settling.value(), by_sketch.value(), rescored.value());
  lazy.Expect("unsettled", settled.size.relative.value(), settled.jaccard.relative.value());
  settled.Expect("settled", 0.030, 0.057);
  ordinary_by_sketch.Expect("ordinary", 0.030, 0.12);
  ordinary_by_default.Expect("the same, auto", 0.030, 0.12);
  std::cout << absl::StrFormat(
      "  full harmonic recall %.3f, reach %.3f (covered %.3f), similar %.3f\n",
      by_full_search.value(), queries.reach.relative.value(), queries.reach.covered.value(),
      queries.similarity.value());
  EXPECT_GE(by_full_search.value(), 0.95);
  EXPECT_LE(queries.reach.relative.value(), 0.035);
  EXPECT_GE(queries.similarity.value(), 0.95);
  EXPECT_GE(by_sketch.value(), 0.87);
  EXPECT_GE(before_settling.value(), by_sketch.value() - 0.002);
  EXPECT_GE(rescored.value(), 0.99);
}

// A web graph, whose largest balls are each little more than one hub's neighbours.
TEST(Accuracy, OfSizesIsFarBetterWhereOneHubDominates) {
  if (!PublicDataDir()) GTEST_SKIP() << "TWOHOP_TEST_DATA is not set";
  const PublicGraph& notredame = PublicGraphs()[3];
  BatchingSink file;
  ASSERT_OK(ReadEdges(notredame.Path(), {}, file));
  const Truth truth = TruthOf(notredame);
  Accuracy settled;
  for (uint64_t seed = 0; seed < AccuracySeeds(); ++seed) {
    settled.Measure(*SettledGraphOf(file, {.seed = seed}), truth);
  }
  settled.Expect("notredame", 0.010, 0.057);
}

TEST(Accuracy, OfFullHarmonicCentralityIsThatOfThePublishedColumn) {
  if (!PublicDataDir()) GTEST_SKIP() << "TWOHOP_TEST_DATA is not set";
  for (const PublicGraph& data : PublicGraphs()) {
    BatchingSink file;
    ASSERT_OK(ReadEdges(data.Path(), {}, file));
    const Ranking ranking = *SettledGraphOf(file, {.directed = data.directed})->TopHarmonic(1000);
    int compared = 0;
    for (const auto& row : data.Exact("top")) {
      const auto found = std::ranges::find(ranking.vertices, row[0], &RankedVertex::id);
      if (found == ranking.vertices.end()) continue;
      EXPECT_NEAR(found->score, std::stod(row[2]), 1e-3) << data.name << " " << row[0];
      ++compared;
    }
    EXPECT_GE(compared, 90) << data.name;
  }
}

TEST(Accuracy, OfL2SimilarityInABipartiteGraphMeetsItsTarget) {
  if (!PublicDataDir()) GTEST_SKIP() << "TWOHOP_TEST_DATA is not set";
  const PublicGraph& marvel = PublicGraphs().back();
  BatchingSink file;
  ASSERT_OK(ReadEdges(marvel.Path(), {}, file));
  const Rows comics = marvel.Exact("jaccard");
  std::map<std::string, std::vector<Graph::IdPair>> samples;
  for (const auto& row : comics) samples["comics"].emplace_back(row[0], row[1]);
  // The other side: two heroes of one comic.
  std::mt19937_64 random(1);
  const auto graph = SettledGraphOf(file, {});
  std::map<std::string, std::vector<std::string>> neighbours;
  for (const auto& [u, v] : EdgeCursor(*graph).Next(SIZE_MAX)) {
    neighbours[u].push_back(v);
    neighbours[v].push_back(u);
  }
  for (const auto& row : comics) {
    const std::vector<std::string>& cast = neighbours[row[0]];
    const size_t first = random() % cast.size();
    if (cast.size() > 1)
      samples["heroes"].emplace_back(cast[first], cast[(first + 1) % cast.size()]);
  }

  std::map<std::string, JaccardAnswers> truths;
  for (const auto& [side, pairs] : samples)
    truths[side] = *graph->Jaccards(pairs, {.mode = Mode::kExact, .set = Neighbourhood::kL2});
  std::map<std::string, Mean> errors;
  for (uint64_t seed = 0; seed < AccuracySeeds(); ++seed) {
    const auto seeded = SettledGraphOf(file, {.seed = seed});
    for (const auto& [side, pairs] : samples) {
      const JaccardAnswers got =
          *seeded->Jaccards(pairs, {.mode = Mode::kSketch, .set = Neighbourhood::kL2});
      for (size_t i = 0; i < pairs.size(); ++i)
        errors[side].Add(std::abs(got.answers[i].jaccard - truths[side].answers[i].jaccard));
    }
  }
  for (const auto& [side, error] : errors) {
    std::cout << absl::StrFormat("marvel: L2 Jaccard of %s is off by %.3f\n", side, error.value());
    EXPECT_LE(error.value(), 0.04) << side;
  }
}

}  // namespace
}  // namespace twohop
