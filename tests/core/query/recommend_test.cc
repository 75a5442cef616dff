#include <cmath>
#include <numeric>
#include <ranges>

#include <gmock/gmock.h>

#include "tests/support/changes.h"
#include "tests/support/shapes.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

// The methods' definitions, as loops over every path.
class AllPaths {
 public:
  // For each vertex, the score that came through each of the start's neighbours.
  using Scores = std::map<std::string, std::map<std::string, double>>;

  AllPaths(const TextEdges& edges, bool directed, uint64_t max_degree)
      : directed_(directed), max_degree_(max_degree) {
    for (const auto& [u, v] : edges) {
      if (u == v) continue;
      out_[u].insert(v);
      in_[v].insert(u);
      if (directed) continue;
      out_[v].insert(u);
      in_[u].insert(v);
    }
  }

  Scores For(const std::string& v, RecommendMethod method) {
    Scores scores;
    const bool is_auto = method == RecommendMethod::kAuto;
    if (is_auto || method == RecommendMethod::kThreeHop) AddThreeHops(v, scores);
    Scores two_hops;
    if (method != RecommendMethod::kThreeHop) AddTwoHops(v, method, two_hops);
    const bool in_triangle =
        std::ranges::any_of(out_[v], [&](auto& a) { return two_hops.contains(a); });
    const auto is_known = [&](const auto& x) { return x.first == v || out_[v].contains(x.first); };
    std::erase_if(scores, is_known);
    if (is_auto && !in_triangle && !(directed_ && scores.empty())) return scores;
    std::erase_if(two_hops, is_known);
    for (const auto& [x, through] : two_hops) {
      const auto shared = static_cast<double>(through.size());
      const double either = static_cast<double>(out_[v].size() + in_[x].size()) - shared;
      for (const auto& [a, score] : through) {
        scores[x][a] += method == RecommendMethod::kJaccard ? score / either : score;
      }
    }
    return scores;
  }

 private:
  std::set<std::string> Onward(const std::set<std::string>& edges) const {
    return edges.size() <= max_degree_ ? edges : std::set<std::string>();
  }

  void AddTwoHops(const std::string& v, RecommendMethod method, Scores& scores) {
    for (const std::string& a : out_[v]) {
      const auto onward = static_cast<double>(out_[a].size());
      const double all = onward + (directed_ ? static_cast<double>(in_[a].size()) : 0);
      const std::map<RecommendMethod, double> weights = {
          {RecommendMethod::kAuto, 1 / onward},
          {RecommendMethod::kCommonNeighbours, 1},
          {RecommendMethod::kJaccard, 1},
          {RecommendMethod::kAdamicAdar, 1 / std::log(all)},
          {RecommendMethod::kResourceAllocation, 1 / all}};
      for (const std::string& x : Onward(out_[a])) scores[x][a] += weights.at(method);
    }
  }

  void AddThreeHops(const std::string& v, Scores& scores) {
    for (const std::string& a : out_[v]) {
      for (const std::string& b : Onward(in_[a])) {
        if (b == v) continue;
        const double weight = 1 / static_cast<double>(in_[a].size() * out_[b].size());
        for (const std::string& x : Onward(out_[b])) scores[x][a] += weight;
      }
    }
  }

  bool directed_;
  uint64_t max_degree_;
  std::map<std::string, std::set<std::string>> out_;
  std::map<std::string, std::set<std::string>> in_;
};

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
  for (size_t i = 0; i < got.via.size(); ++i) EXPECT_NEAR(through.at(got.via[i]), shares[i], 1e-7);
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
    EXPECT_DOUBLE_EQ(answer.vertices[0].score, 1.0 / 6 + 1.0 / 9);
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
  const RecommendAnswer answer = RecommendFor(*graph, "me", {.budget = 300});
  EXPECT_EQ(answer.vertices.at(0), (Recommendation{"gift", 0.25, {"rare"}}));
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
  EXPECT_TRUE(Fails(graph->Recommend(ids, {}, {.max_degree = 0}), kInvalid, "max_degree"));
  EXPECT_TRUE(
      Fails(graph->Recommend(ids, {}, {.direction = Direction::kIn}), kInvalid, "direction"));
}

}  // namespace
}  // namespace twohop
