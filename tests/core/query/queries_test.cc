// Sets, overlap, reach, similar vertices, scores and full harmonic centrality, against brute force.

#include <gmock/gmock.h>

#include "tests/support/graphs.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

using IdList = std::vector<std::string_view>;
constexpr std::array kEverySet = {Neighbourhood::kN1, Neighbourhood::kB1, Neighbourhood::kB2,
                                  Neighbourhood::kL2};

// An unsettled graph, which exact answers must not mind.
class QueriesOn : public testing::TestWithParam<bool> {
 protected:
  void SetUp() override { Load(*graph, stream, 100); }

  std::vector<SimilarVertex> MostLike(std::string_view id, const IdList& candidates,
                                      Neighbourhood set, size_t n) const {
    std::vector<SimilarVertex> best;
    for (const std::string_view other : candidates) {
      const double j = model.Jaccard(id, other, set);
      best.push_back({std::string(other), j, j, j, true});
    }
    std::ranges::stable_sort(best, std::greater(), &SimilarVertex::jaccard);
    best.resize(std::min(n, best.size()));
    return best;
  }

  const TextEdges stream = MessyStream(400, 1500, GetParam() ? 11 : 12);
  const Model model{GetParam(), stream};
  const IdList ids = model.Ids();
  const std::unique_ptr<Graph> graph =
      NewGraph({.directed = GetParam(), .shards = 3, .top_capacity = 500});
};

INSTANTIATE_TEST_SUITE_P(Directed, QueriesOn, testing::Bool());

TEST_P(QueriesOn, ExactSizesAndOverlapsOfEverySetEqualBruteForce) {
  std::vector<Graph::IdPair> pairs(ids.size());
  for (size_t i = 0; i < ids.size(); ++i) pairs[i] = {ids[i], ids[i * 7 % ids.size()]};
  for (const Neighbourhood set : kEverySet) {
    const QueryOptions exact{.mode = Mode::kExact, .set = set};
    const SizeAnswers sizes = *graph->Sizes(ids, exact);
    const JaccardAnswers overlaps = *graph->Jaccards(pairs, exact);
    for (size_t i = 0; i < ids.size(); ++i) {
      const auto [u, v] = pairs[i];
      const uint64_t size = model.Ball(u, set).size();
      EXPECT_EQ(sizes.answers[i], (SizeAnswer{model.Degree(u), size, size, size, true}));
      const double j = model.Jaccard(u, v, set);
      const auto both = static_cast<double>(model.Shared(u, v, set));
      const double either = static_cast<double>(size + model.Ball(v, set).size()) - both;
      const double within = size == 0 ? 0 : both / static_cast<double>(size);
      EXPECT_EQ(overlaps.answers[i], (JaccardAnswer{true,
                                                    true,
                                                    j,
                                                    j,
                                                    j,
                                                    true,
                                                    {both, both, both},
                                                    {either, either, either},
                                                    {within, within, within}}));
    }
  }
}

TEST_P(QueriesOn, ExactReachEqualsBruteForceAndNamesUnknownSeeds) {
  std::mt19937_64 random(1);
  for (const Neighbourhood set : {Neighbourhood::kB1, Neighbourhood::kB2}) {
    for (const size_t count : {0, 1, 3, 40}) {
      IdList seeds = {"nobody"};
      std::set<uint32_t> reached;
      while (seeds.size() <= count) {
        seeds.push_back(ids[random() % ids.size()]);
        for (const uint32_t member : model.Ball(seeds.back(), set)) reached.insert(member);
      }
      const ReachAnswer reach = *graph->Reach(seeds, {.mode = Mode::kExact, .set = set});
      EXPECT_THAT((std::array{reach.size, reach.lower, reach.upper}),
                  testing::Each(reached.size()));
      EXPECT_TRUE(reach.exact);
      EXPECT_THAT(reach.unknown, testing::ElementsAre(0));
    }
  }
  EXPECT_EQ(graph->Reach({}, {.mode = Mode::kSketch})->upper, 0);
  EXPECT_TRUE(Fails(graph->Reach(ids, {.set = Neighbourhood::kL2}),
                    absl::StatusCode::kInvalidArgument, "not of L2"));
}

TEST_P(QueriesOn, ExactSimilarEqualsBruteForce) {
  for (size_t i = 0; i < ids.size(); i += 29) {
    const std::string_view id = ids[i];
    IdList strangers = ids;
    for (const uint32_t member : model.Ball(id, Neighbourhood::kB1))
      std::erase(strangers, ids[member]);
    // These are two hops away, or in a directed graph share an out-neighbour.
    IdList two_hops = strangers;
    const std::vector<uint32_t> far = model.Ball(id, Neighbourhood::kL2);
    std::erase_if(two_hops, [&](std::string_view other) {
      return model.Shared(id, other, Neighbourhood::kN1) == 0 &&
             std::ranges::none_of(far, [&](uint32_t member) { return ids[member] == other; });
    });

    for (const Neighbourhood set : kEverySet) {
      const QueryOptions exact{.mode = Mode::kExact, .set = set};
      const SimilarAnswer usual = *graph->Similar(id, {}, exact);
      EXPECT_EQ(usual.vertices, MostLike(id, two_hops, set, 10));
      EXPECT_EQ(usual.candidates, two_hops.size());
      EXPECT_FALSE(usual.sampled);

      std::vector<SimilarVertex> expected = MostLike(id, strangers, set, 50);
      std::erase_if(expected, [](const SimilarVertex& one) { return one.jaccard < 0.2; });
      const SimilarOptions given{
          .n = 50, .candidates = ids, .min_jaccard = 0.2, .exclude_neighbours = true};
      EXPECT_EQ(graph->Similar(id, given, exact)->vertices, expected);
    }
  }
}

TEST_P(QueriesOn, ScoresAreThoseOfTheRankingInEveryMode) {
  graph->Settle();
  for (const Mode mode : {Mode::kSketch, Mode::kAuto, Mode::kExact}) {
    const std::vector<RankedVertex> ranking =
        mode == Mode::kExact ? model.ExactRanking() : graph->Top(500, {mode})->vertices;
    ASSERT_EQ(ranking.size(), ids.size());
    for (const RankedVertex& vertex : ranking) {
      const ScoreAnswer score =
          *graph->Scores(IdList{vertex.id}, {.mode = mode, .set = Neighbourhood::kB1})->answers[0];
      EXPECT_EQ(score.score, vertex.score);
      EXPECT_TRUE(score.lower <= score.score && score.score <= score.upper);
    }
  }
  EXPECT_FALSE(graph->Scores(IdList{"nobody"})->answers[0]);
}

TEST_P(QueriesOn, FullHarmonicCentralityEqualsPlainSearches) {
  const Ranking ranking = *graph->TopHarmonic(500);
  ASSERT_EQ(ranking.vertices.size(), ids.size());
  for (const RankedVertex& vertex : ranking.vertices)
    EXPECT_NEAR(vertex.score, model.Harmonic(vertex.id), 1e-9);
  EXPECT_TRUE(std::ranges::is_sorted(ranking.vertices, std::greater(), &RankedVertex::score));
  EXPECT_FALSE(ranking.candidates_cut_off);
  EXPECT_TRUE(Fails(graph->TopHarmonic(5, {.max_exact_work = 1000}),
                    absl::StatusCode::kResourceExhausted, "1000"));
}

TEST_P(QueriesOn, SketchIntervalsHoldTheTruthForEverySet) {
  for (const Neighbourhood set : kEverySet) {
    std::array<int, 5> covered{};
    int asked = 0;
    for (uint64_t seed = 0; seed < 10; ++seed) {
      const auto other = NewGraph({.directed = GetParam(), .registers = 64, .seed = seed});
      Load(*other, stream);
      for (size_t i = seed; i + 1 < ids.size(); i += 10, ++asked) {
        const std::array pair = {Graph::IdPair(ids[i], ids[i + 1])};
        const JaccardAnswer truth =
            other->Jaccards(pair, {.mode = Mode::kExact, .set = set})->answers[0];
        const JaccardAnswer got =
            other->Jaccards(pair, {.mode = Mode::kSketch, .set = set})->answers[0];
        const SizeAnswer size =
            *other->Sizes(IdList{ids[i]}, {.mode = Mode::kSketch, .set = set})->answers[0];
        const auto holds = [](const Estimate& estimate, double value) {
          EXPECT_TRUE(estimate.lower <= estimate.value && estimate.value <= estimate.upper);
          return estimate.lower <= value && value <= estimate.upper ? 1 : 0;
        };
        covered[0] += holds({got.jaccard, got.lower, got.upper}, truth.jaccard);
        covered[1] += holds(got.intersection, truth.intersection.value);
        covered[2] += holds(got.union_size, truth.union_size.value);
        covered[3] += holds(got.containment, truth.containment.value);
        covered[4] += std::clamp<uint64_t>(model.Ball(ids[i], set).size(), size.lower,
                                           size.upper) == model.Ball(ids[i], set).size()
                          ? 1
                          : 0;
      }
    }
    EXPECT_THAT(covered, testing::Each(testing::Ge(0.9 * asked)))
        << "set " << static_cast<int>(set);
  }
}

TEST(Similar, OnAHubSamplesEveryNeighbourAndSaysSo) {
  TextEdges edges = {{"me", "hub"}, {"me", "friend"}, {"friend", "twin"}, {"twin", "hub"}};
  for (int leaf = 0; leaf < 5000; ++leaf) edges.emplace_back("hub", std::to_string(leaf));
  const auto graph = NewGraph({});
  Load(*graph, edges);
  const SimilarAnswer sampled =
      *graph->Similar("me", {.n = 1, .max_candidates = 50}, {.mode = Mode::kExact});
  EXPECT_TRUE(sampled.sampled);
  EXPECT_EQ(sampled.candidates, 50);
  EXPECT_EQ(sampled.vertices.at(0).id, "twin");
  EXPECT_TRUE(graph->Similar("me", {.max_candidates = 5000})->sampled);
  EXPECT_FALSE(graph->Similar("me", {.max_candidates = 5001})->sampled);
  EXPECT_FALSE(graph->Similar("nobody")->known);
  EXPECT_TRUE(Fails(graph->Similar("me", {.min_jaccard = 2}), absl::StatusCode::kInvalidArgument,
                    "min_jaccard"));
}

TEST(TopHarmonic, LetsChangesInAndCanBeCancelled) {
  TextEdges path;
  for (int i = 0; i < 100'000; ++i) path.emplace_back(std::to_string(i), std::to_string(i + 1));
  const auto graph = NewGraph({.registers = 64});
  Load(*graph, path);
  int polls = 0;
  // The poll runs while the query has let go of the graph, or this change would wait for ever.
  const auto change = [&] {
    Load(*graph, TextEdges{{"0", "new" + std::to_string(polls)}});
    return ++polls == 5;
  };
  EXPECT_TRUE(
      Fails(graph->TopHarmonic(10, {.cancelled = change}), absl::StatusCode::kCancelled, ""));
  EXPECT_EQ(polls, 5);
}

}  // namespace
}  // namespace twohop
