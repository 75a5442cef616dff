#include <numeric>
#include <ranges>

#include <gmock/gmock.h>

#include "tests/support/all_paths.h"
#include "tests/support/changes.h"
#include "tests/support/shapes.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

RecommendAnswer RecommendFor(const Graph& graph, std::string_view id,
                             const RecommendOptions& recommend = {},
                             const QueryOptions& options = {}) {
  return graph.Recommend({&id, 1}, recommend, options).value().answers[0];
}

void ExpectMatches(const Recommendation& got, const std::map<std::string, double>& through) {
  std::vector<double> shares;
  shares.reserve(through.size());
  for (const auto& [a, share] : through) shares.push_back(share);
  std::ranges::sort(shares, std::greater());
  EXPECT_NEAR(got.score, std::reduce(shares.begin(), shares.end()), 1e-12) << got.id;
  ASSERT_EQ(got.via.size(), std::min<size_t>(3, shares.size())) << got.id;
  for (size_t i = 0; i < got.via.size(); ++i) EXPECT_NEAR(through.at(got.via[i]), shares[i], 1e-6);
}

TEST(Recommend, EqualsItsDefinitionOnSeededGraphsWithDeletions) {
  for (uint64_t seed = 0; seed < 8; ++seed) {
    const bool directed = seed % 2 == 1;
    const bool backwards = seed % 4 == 3;
    const Changes stream = MessyChanges(150, 1500, seed);
    const auto graph = NewGraph({.directed = directed, .shards = 3});
    Load(*graph, stream, 100);
    TextEdges edges = Survivors(directed, stream).AsEdges();
    const Model model(directed, edges);
    for (auto& [u, v] : edges) {
      if (backwards) std::swap(u, v);
    }
    QueryOptions options;
    if (backwards) options.direction = Direction::kIn;
    if (seed >= 4) options.max_degree = 9;
    AllPaths paths(edges, directed, options.max_degree.value_or(UINT64_MAX));

    const std::vector<std::string_view> ids = model.Ids();
    for (size_t i = 0; i < ids.size(); i += 3) {
      for (int number = 0; number < 6; ++number) {
        SCOPED_TRACE(testing::Message()
                     << "seed " << seed << ", method " << number << ", " << ids[i]);
        const auto method = static_cast<RecommendMethod>(number);
        const AllPaths::Scores expected = paths.For(std::string(ids[i]), method);
        const RecommendAnswer all =
            RecommendFor(*graph, ids[i], {.n = 1000, .method = method}, options);
        ASSERT_TRUE(all.complete);
        ASSERT_EQ(all.vertices.size(), expected.size());
        for (const Recommendation& got : all.vertices) ExpectMatches(got, expected.at(got.id));
        EXPECT_TRUE(std::ranges::is_sorted(all.vertices, {}, [](const Recommendation& one) {
          return std::pair(-one.score, one.id);
        }));
        const RecommendAnswer best =
            RecommendFor(*graph, ids[i], {.n = 2, .method = method}, options);
        EXPECT_TRUE(std::ranges::equal(best.vertices, all.vertices | std::views::take(2)));
        ASSERT_FALSE(HasFailure());
      }
    }
  }
}

// The answer is the model's best, apart from the order of scores that differ only by rounding.
void ExpectBestOf(const AllPaths::Scores& expected, const RecommendAnswer& answer, size_t n) {
  std::vector<double> scores;
  for (const auto& [x, through] : expected) scores.push_back(AllPaths::Sum(through));
  std::ranges::sort(scores, std::greater());
  ASSERT_EQ(answer.vertices.size(), std::min(n, scores.size()));
  for (size_t i = 0; i < answer.vertices.size(); ++i) {
    EXPECT_NEAR(answer.vertices[i].score, scores[i], 1e-12);
    ExpectMatches(answer.vertices[i], expected.at(answer.vertices[i].id));
  }
}

TEST(Recommend, ABasketWithWeightsEqualsItsDefinitionUnderStoredParameters) {
  constexpr WalkParameters kWalk{0.3, 0.9, 0.25, 6};
  for (uint64_t seed = 0; seed < 8; ++seed) {
    const bool directed = seed % 2 == 1;
    const TextEdges edges = seed < 4 ? TwoSided(300, 60, seed) : MessyStream(200, 1200, seed);
    const auto graph = NewGraph({.directed = directed, .shards = 2});
    Load(*graph, edges);
    // Among many more vertices than a walk reaches, it numbers those through a hash table.
    if (seed % 4 >= 2) Load(*graph, TwoSided(10'000, 1000, seed, "other"));
    EdgeBatch tuned;
    ASSERT_OK(tuned.SetWalk(kWalk));
    ASSERT_OK(graph->Apply(tuned));
    AllPaths paths(edges, directed);
    std::mt19937_64 random(seed);
    for (int i = 0; i < 40; ++i) {
      AllPaths::Weights basket;
      for (int j = 0; j <= i % 5; ++j)
        basket[edges[random() % edges.size()].second] = static_cast<double>(1 + random() % 8) / 4;
      const std::vector<std::string_view> ids(std::views::keys(basket).begin(),
                                              std::views::keys(basket).end());
      const std::vector<double> weights(std::views::values(basket).begin(),
                                        std::views::values(basket).end());
      AllPaths::Scores expected = paths.For("", basket, RecommendMethod::kAuto, kWalk);
      if (expected.size() < 5)
        expected = paths.For("", basket, RecommendMethod::kAuto, {0.3, 0.9, 0.25, UINT32_MAX});
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", basket " << i);
      ExpectBestOf(expected, graph->RecommendForBasket({ids, weights}, {.n = 5})->answer, 5);
      ASSERT_FALSE(HasFailure());
    }
  }
}

// 600 users have 80 of 400 items each, and 12 rare items have a user each.
TextEdges ShopWithRareItems() {
  std::mt19937_64 random(1);
  std::vector<int> items(400);
  std::iota(items.begin(), items.end(), 0);
  TextEdges edges;
  for (int user = 0; user < 600; ++user) {
    std::ranges::shuffle(items, random);
    for (const int item : std::span(items).first(80))
      edges.emplace_back("u:" + std::to_string(user), "item:" + std::to_string(item));
    if (user % 50 == 1) edges.emplace_back(edges.back().first, "rare:" + std::to_string(user));
  }
  return edges;
}

TEST(Recommend, FiltersGiveNWheneverNCanBeReached) {
  const TextEdges edges = ShopWithRareItems();
  const auto graph = NewGraph({});
  Load(*graph, edges);
  AllPaths::Scores rare =
      AllPaths(edges, false).For("u:0", RecommendMethod::kAuto, {.width = UINT32_MAX});
  std::erase_if(rare, [](const auto& x) { return !x.first.starts_with("rare:"); });
  const std::vector<std::string_view> ids(std::views::keys(rare).begin(),
                                          std::views::keys(rare).end());
  ASSERT_EQ(ids.size(), 12);
  ExpectBestOf(rare, RecommendFor(*graph, "u:0", {.n = 12}, {.among = {"rare:"}}), 12);
  EXPECT_EQ(RecommendFor(*graph, "u:0", {}, {.among = {"rare:"}}).vertices.size(), 10);
  // This budget is too small for the third hop, which then reads from the candidates' end.
  ExpectBestOf(rare, RecommendFor(*graph, "u:0", {.n = 12, .budget = 22'000, .candidates = ids}),
               12);

  EXPECT_EQ(RecommendFor(*graph, "u:0", {.n = 13}, {.among = {"rare:"}}).why_short,
            WhyEmpty::kFilteredOut);
  EXPECT_EQ(RecommendFor(*graph, "u:0", {.budget = 500}, {.among = {"rare:"}}).why_short,
            WhyEmpty::kOutOfBudget);
  const RecommendAnswer all = RecommendFor(*graph, "u:0", {.n = 11});
  const RecommendAnswer rest = RecommendFor(
      *graph, "u:0", {.exclude = std::array<std::string_view, 2>{"new", all.vertices[0].id}});
  EXPECT_TRUE(std::ranges::equal(rest.vertices, all.vertices | std::views::drop(1)));
  EXPECT_EQ(rest.why_short, WhyEmpty::kNotEmpty);
}

std::vector<std::string> IdsOf(const RecommendAnswer& answer) {
  std::vector<std::string> ids;
  ids.reserve(answer.vertices.size());
  for (const Recommendation& one : answer.vertices)
    ids.push_back(one.id + (one.popular ? "*" : ""));
  return ids;
}

TEST(Recommend, GivesWhatGoesWithAnItemAndFillsWithTheRightKind) {
  const TextEdges edges = {{"u:1", "i:tea"}, {"u:2", "i:tea"}, {"u:2", "i:cake"},
                           {"u:3", "i:a"},   {"u:3", "i:b"},   {"u:3", "i:c"},
                           {"u:3", "i:d"},   {"u:4", "i:d"},   {"u:5", "i:d"}};
  const std::array<std::string_view, 2> basket = {"i:new", "i:tea"};
  const std::array<std::string_view, 1> sold_out = {"i:d"};
  for (const bool directed : {false, true}) {
    const auto graph = NewGraph({.directed = directed});
    Load(*graph, edges);
    EXPECT_THAT(IdsOf(RecommendFor(*graph, "i:tea", {}, {.among = {"i:"}})), ElementsAre("i:cake"));
    const RecommendAnswer filled = RecommendFor(*graph, "u:1", {.n = 3, .fill = true});
    EXPECT_THAT(IdsOf(filled), ElementsAre("i:cake", "i:d*", "i:a*"));
    EXPECT_EQ(filled.why_short, WhyEmpty::kNoPaths);
    EXPECT_THAT(IdsOf(RecommendFor(*graph, "u:new", {.n = 2, .fill = true})),
                ElementsAre("i:d*", "i:tea*"));
    const BasketAnswer got =
        *graph->RecommendForBasket({basket}, {.n = 2, .exclude = sold_out, .fill = true});
    EXPECT_THAT(IdsOf(got.answer), ElementsAre("i:cake", "i:a*"));
    EXPECT_THAT(got.unknown, ElementsAre(0));
  }
}

TEST(Recommend, WhenCompleteDependsOnlyOnTheEdges) {
  TextEdges edges = MessyStream(3000, 15'000, 1);
  const auto one = NewGraph({});
  Load(*one, edges);
  std::ranges::shuffle(edges, std::mt19937_64(1));
  const auto other = NewGraph({.seed = 5, .shards = 3});
  Load(*other, edges, 50);
  for (const auto& [id, unused] : std::span(edges).first(40)) {
    const RecommendAnswer answer = RecommendFor(*one, id, {.budget = 1'000'000});
    EXPECT_TRUE(answer.complete);
    EXPECT_EQ(answer, RecommendFor(*other, id, {.budget = 1'000'000})) << id;
  }
}

TEST(Recommend, GivesAUserItemsWhetherOrNotTheGraphIsDirected) {
  const TextEdges edges = {{"u1", "tea"}, {"u2", "tea"},  {"u2", "cake"},
                           {"u3", "tea"}, {"u3", "cake"}, {"u3", "jam"}};
  for (const bool directed : {false, true}) {
    const auto graph = NewGraph({.directed = directed});
    Load(*graph, edges);
    const RecommendAnswer answer = RecommendFor(*graph, "u1");
    ASSERT_EQ(answer.vertices.size(), 2);
    EXPECT_EQ(answer.vertices[0].id, "cake");
    EXPECT_DOUBLE_EQ(answer.vertices[0].score,
                     (std::pow(2, -0.75) + std::pow(3, -0.75)) / std::sqrt(3) / std::pow(2, 0.1));
    EXPECT_THAT(answer.vertices[1].via, ElementsAre("tea"));
    EXPECT_EQ(RecommendFor(*graph, "u1", {}, {.among = {"j"}}).vertices.at(0).id, "jam");

    EXPECT_EQ(RecommendFor(*graph, "u3").why_empty, WhyEmpty::kNoPaths);
    EXPECT_EQ(RecommendFor(*graph, "u1", {}, {.among = {"x"}}).why_empty, WhyEmpty::kFilteredOut);
    EXPECT_EQ(RecommendFor(*graph, "u1", {}, {.max_degree = 2}).why_empty, WhyEmpty::kFilteredOut);
    EXPECT_EQ(RecommendFor(*graph, "tea").why_empty,
              directed ? WhyEmpty::kNoNeighbours : WhyEmpty::kNoPaths);
  }
}

TEST(Recommend, StaysWithinItsBudgetAtAHubAndFollowsTheRareNeighbourFirst) {
  const auto graph = NewGraph({});
  Load(*graph, Stars(1, 100'000));
  Load(*graph, TextEdges{{"me", "hub0"}, {"me", "rare"}, {"twin", "rare"}, {"twin", "gift"}});
  for (const std::string_view id : {"me", "hub0", "17"}) {
    EXPECT_FALSE(RecommendFor(*graph, id, {.budget = 300}, {.max_exact_work = 300}).complete);
  }
  const RecommendAnswer answer =
      RecommendFor(*graph, "me", {.method = RecommendMethod::kThreeHop, .budget = 300});
  EXPECT_EQ(answer.vertices.at(0), (Recommendation{"gift", 0.25, {"rare"}}));
  EXPECT_GT(answer.coverage, 0.99);
  const RecommendAnswer of_hub = RecommendFor(*graph, "hub0", {.budget = 300});
  EXPECT_LT(of_hub.coverage, 0.01);
  EXPECT_EQ(of_hub.why_short, WhyEmpty::kOutOfBudget);
  EXPECT_TRUE(RecommendFor(*graph, "me", {}, {.max_degree = 100}).complete);
  // The hub's table is read in slices, and none of its neighbours may count twice.
  const RecommendAnswer counted =
      RecommendFor(*graph, "17",
                   {.n = 200'000, .method = RecommendMethod::kCommonNeighbours, .budget = 200'000});
  EXPECT_EQ(counted.vertices.size(), 100'000);
  EXPECT_EQ(counted.vertices.front().score, 1);
}

TEST(Recommend, NamesABadOptionAndAnswersBesideAnUnknownVertex) {
  const auto graph = NewGraph({});
  Load(*graph, TextEdges{{"a", "b"}, {"b", "c"}, {"c", "d"}});
  const std::vector<std::string_view> ids = {"nobody", "a"};
  const RecommendAnswers got = *graph->Recommend(ids);
  EXPECT_FALSE(got.answers[0].known);
  EXPECT_THAT(got.answers[0].vertices, IsEmpty());
  EXPECT_EQ(got.answers[1].vertices.at(0).id, "d");
  constexpr auto kInvalid = absl::StatusCode::kInvalidArgument;
  EXPECT_TRUE(Fails(graph->Recommend(ids, {.n = 0}), kInvalid, "n must"));
  EXPECT_TRUE(Fails(graph->Recommend(ids, {.budget = 2}), kInvalid, "budget must"));
  EXPECT_TRUE(
      Fails(graph->RecommendForBasket({ids, std::array{1.0}}), kInvalid, "2 items and 1 weights"));
  EXPECT_TRUE(
      Fails(graph->RecommendForBasket({ids, std::array{1.0, std::nan("")}}), kInvalid, "weight 2"));
  EXPECT_TRUE(Fails(EdgeBatch().SetWalk(WalkParameters{.third_damping = -1}), kInvalid, "damping"));
  EXPECT_TRUE(Fails(graph->Recommend(ids, {}, {.max_degree = 0}), kInvalid, "max_degree"));
  EXPECT_TRUE(
      Fails(graph->Recommend(ids, {}, {.direction = Direction::kIn}), kInvalid, "direction"));
}

}  // namespace
}  // namespace twohop
