// Every set, in both directions and with a maximum degree, against brute force.

#include <gmock/gmock.h>

#include "core/snapshot/edge_cursor.h"
#include "tests/support/changes.h"
#include "tests/support/shapes.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

using IdViews = std::vector<std::string_view>;

TextEdges Reversed(TextEdges edges) {
  for (auto& [u, v] : edges) std::swap(u, v);
  return edges;
}

// Follows the pages of a list to its end.
std::vector<Member> AllPages(const auto& list_page, size_t limit) {
  std::vector<Member> all;
  for (Page page{.limit = limit};; page.after = all.back()) {
    const Members list = list_page(page).value();
    EXPECT_LE(list.members.size(), limit);
    all.insert(all.end(), list.members.begin(), list.members.end());
    if (list.more) continue;
    EXPECT_EQ(list.total, all.size());
    return all;
  }
}

// The seed chooses the kind of graph, the sketches' direction, the query's, and its options.
class Neighbourhoods : public testing::TestWithParam<int> {
 protected:
  void SetUp() override {
    Load(*graph, stream, 100);
    if (backwards != (sketches == Direction::kIn))
      options.direction = backwards ? Direction::kIn : Direction::kOut;
    if (seed >= 6) options.max_degree = 6;
  }

  std::vector<Member> MembersOf(std::string_view id, Neighbourhood set) const {
    std::vector<Member> members;
    for (const auto& [index, hops] : model.Hops(id, set, options.max_degree.value_or(UINT64_MAX))) {
      members.push_back({std::string(ids[index]), hops, model.Degree(ids[index])});
    }
    std::ranges::stable_sort(members, {}, &Member::hops);
    return members;
  }

  void CheckPair(std::string_view u, std::string_view v) const {
    const std::vector<Member> of_u = MembersOf(u, options.set);
    const std::vector<Member> of_v = MembersOf(v, options.set);
    std::vector<Member> shared;
    for (const Member& member : of_u) {
      if (std::ranges::count(of_v, member.id, &Member::id) == 0) continue;
      shared.push_back({member.id, member.hops, opposite.Degree(member.id)});
    }
    std::ranges::sort(shared, {}, [](const Member& one) { return std::pair(one.degree, one.id); });

    EXPECT_EQ(AllPages([&](const Page& page) { return graph->Neighbours(u, page, options); }, 40),
              of_u);
    std::vector<Member> links = shared;
    if (options.set == Neighbourhood::kN1 && options.max_degree) {
      std::erase_if(links, [&](const Member& one) { return one.degree > *options.max_degree; });
    }
    if (options.set != Neighbourhood::kB3) {
      EXPECT_EQ(AllPages([&](const Page& page) { return graph->Common(u, v, page, options); }, 7),
                links);
    }
    const uint64_t size = of_u.size();
    EXPECT_EQ(graph->Sizes(IdViews{u}, options)->answers[0],
              (SizeAnswer{model.Degree(u), size, size, size, true}));
    const JaccardAnswer overlap =
        graph->Jaccards(std::array{Graph::IdPair(u, v)}, options)->answers[0];
    const size_t either = of_u.size() + of_v.size() - shared.size();
    EXPECT_TRUE(overlap.exact);
    EXPECT_EQ(overlap.intersection.value, shared.size());
    EXPECT_EQ(overlap.union_size.value, either);
    if (options.set != Neighbourhood::kL2) {
      EXPECT_EQ(graph->Reach(IdViews{u, v}, options)->size, either);
    }
  }

  const int seed = GetParam();
  const bool directed = seed % 6 > 1;
  const bool backwards = directed && seed % 2 == 1;
  const Direction sketches = seed % 6 > 3 ? Direction::kIn : Direction::kOut;
  const Changes stream = MessyChanges(250, 2000, seed);
  const TextEdges edges = Survivors(directed, stream).AsEdges();
  const Model model{directed, backwards ? Reversed(edges) : edges};
  const Model opposite{directed, backwards ? edges : Reversed(edges)};
  const IdViews ids = model.Ids();
  const std::unique_ptr<Graph> graph =
      NewGraph({.directed = directed, .shards = 3, .sketch_direction = sketches});
  QueryOptions options;
};

INSTANTIATE_TEST_SUITE_P(Seeds, Neighbourhoods, testing::Range(0, 12));

TEST_P(Neighbourhoods, AreListedCountedAndComparedAsByBruteForce) {
  for (const Mode mode : {Mode::kAuto, Mode::kExact}) {
    for (const auto set : {Neighbourhood::kN1, Neighbourhood::kB1, Neighbourhood::kB2,
                           Neighbourhood::kL2, Neighbourhood::kB3}) {
      options.mode = mode;
      options.set = set;
      for (size_t i = 0; i < ids.size() && !HasFailure(); i += 9) {
        SCOPED_TRACE(testing::Message() << ids[i] << ", set " << static_cast<int>(set));
        CheckPair(ids[i], ids[i * 5 % ids.size()]);
        const std::vector<uint32_t> neighbours = model.Ball(ids[i], Neighbourhood::kN1);
        if (!neighbours.empty()) CheckPair(ids[i], ids[neighbours.front()]);
      }
    }
  }
}

TEST_P(Neighbourhoods, OfManySeedsAreCountedAsByBruteForce) {
  const IdViews seeds(ids.begin(), ids.begin() + 25);
  for (const auto set :
       {Neighbourhood::kN1, Neighbourhood::kB1, Neighbourhood::kB2, Neighbourhood::kB3}) {
    std::set<std::string> reached;
    for (const std::string_view id : seeds) {
      for (const Member& member : MembersOf(id, set)) reached.insert(member.id);
    }
    options.set = set;
    EXPECT_EQ(graph->Reach(seeds, options)->size, reached.size()) << static_cast<int>(set);
  }
}

TEST_P(Neighbourhoods, AreRankedInEitherDirection) {
  options.max_degree.reset();
  std::vector<RankedVertex> best = model.ExactRanking();
  best.resize(30);
  const Ranking top = *graph->Top(30, options);
  EXPECT_EQ(top.vertices, best);
  EXPECT_TRUE(top.exact);
  const RankedVertex central = graph->TopHarmonic(1, options)->vertices.at(0);
  EXPECT_NEAR(central.score, model.Harmonic(central.id), 1e-9);
}

TEST(SketchesOfInEdges, AreThoseOfTheReversedGraphButEdgesAreSavedAndExportedAsGiven) {
  const Changes stream = MessyChanges(900, 9000, 2);
  const GraphOptions outward{.directed = true, .shards = 2, .top_capacity = 20};
  const GraphOptions inward{
      .directed = true, .shards = 3, .top_capacity = 20, .sketch_direction = Direction::kIn};
  const TextEdges edges = Survivors(true, stream).AsEdges();
  for (const GraphOptions& first : {outward, inward}) {
    for (const GraphOptions& second : {outward, inward}) {
      auto graph = NewGraph(first);
      Load(*graph, std::span(stream).first(4000), 50);
      graph = CopyThroughSnapshot(*graph, second);
      Load(*graph, std::span(stream).subspan(4000), 50);
      graph->Settle();
      const bool reversed = second.sketch_direction == Direction::kIn;
      EXPECT_TRUE(IsSettledCopyOf(*graph, Model(true, reversed ? Reversed(edges) : edges)));
      TextEdges exported = EdgeCursor(*graph).Next(SIZE_MAX);
      EXPECT_EQ(Model(true, exported).ExactRanking(), Model(true, edges).ExactRanking());
    }
  }
}

TEST(QueryOptions, ThatTheSketchesCannotHonourAreSearchedWithinTheLimitOrRefusedByName) {
  const auto graph = NewGraph({.directed = true});
  Load(*graph, TextEdges{{"a", "star"}, {"b", "star"}, {"c", "star"}});
  const IdViews star = {"star"};
  EXPECT_EQ(graph->Top(1, {.direction = Direction::kIn})->vertices.at(0),
            (RankedVertex{"star", 3}));
  EXPECT_TRUE(Fails(graph->Sizes(star, {.max_exact_work = 2, .direction = Direction::kIn}),
                    absl::StatusCode::kResourceExhausted, "more than 2"));
  constexpr auto kInvalid = absl::StatusCode::kInvalidArgument;
  EXPECT_TRUE(Fails(graph->Sizes(star, {.mode = Mode::kSketch, .direction = Direction::kIn}),
                    kInvalid, "direction in needs a search"));
  EXPECT_TRUE(Fails(graph->Sizes(star, {.mode = Mode::kSketch, .max_degree = 5}), kInvalid,
                    "max_degree needs a search"));
  EXPECT_TRUE(Fails(graph->Reach(star, {.mode = Mode::kSketch, .set = Neighbourhood::kN1}),
                    kInvalid, "n1"));
  EXPECT_TRUE(Fails(graph->Top(1, {.max_degree = 5}), kInvalid, "max_degree"));
  EXPECT_TRUE(Fails(graph->Similar("a", {}, {.set = Neighbourhood::kB3}), kInvalid, "b3"));
  EXPECT_TRUE(
      Fails(Graph::Create({.sketch_direction = Direction::kIn}), kInvalid, "sketch_direction"));
  EXPECT_THAT(graph->Common("a", "nobody")->unknown, testing::ElementsAre(1));
  EXPECT_THAT(
      graph
          ->Neighbours("star", {},
                       {.set = Neighbourhood::kN1, .direction = Direction::kIn, .among = {"b"}})
          ->members,
      testing::ElementsAre(Member{"b", 1, 0}));
}

TEST(Similar, FindsThoseWhoShareAnOutNeighbourAndSaysWhyItFindsNone) {
  const auto graph = NewGraph({.directed = true});
  Load(*graph, TextEdges{{"ann", "tea"}, {"bob", "tea"}, {"cy", "jam"}});
  const SimilarAnswers got =
      *graph->SimilarToEach(IdViews{"ann", "nobody", "tea", "cy"}, {}, {.set = Neighbourhood::kN1});
  EXPECT_THAT(got.answers[0].vertices, testing::ElementsAre(SimilarVertex{"bob", 1, 1, 1, true}));
  EXPECT_FALSE(got.answers[1].known);
  EXPECT_EQ(got.answers[2].why_empty, WhyEmpty::kNoNeighbours);
  EXPECT_EQ(got.answers[3].why_empty, WhyEmpty::kNoPaths);
  EXPECT_EQ(graph->Similar("ann", {}, {.among = {"x"}})->why_empty, WhyEmpty::kFilteredOut);
  EXPECT_EQ(graph->Similar("ann", {.min_jaccard = 0.9})->why_empty, WhyEmpty::kFilteredOut);
  EXPECT_EQ(graph->Similar("cy", {.include_neighbours = true})->vertices.at(0).id, "jam");
}

// The hubs have too many neighbours for the screen's walk, but too few for candidates to be
// sampled.
TEST(Similar, DoesNotDependOnTheOrderOfTheEdgesUnlessItSamples) {
  TextEdges edges = TwoSided(30'000, 5, 1);
  for (int user = 0; user < 30'000; user += 3)
    edges.emplace_back(std::to_string(user), "x" + std::to_string(user % 999));
  const auto one = NewGraph({.top_capacity = 1});
  Load(*one, edges);
  std::ranges::shuffle(edges, std::mt19937_64(1));
  const auto other = NewGraph({.shards = 3, .top_capacity = 1});
  Load(*other, edges);
  one->Settle();
  other->Settle();
  for (const std::string_view id : {"1", "2", "3"}) {
    const SimilarAnswer answer = *one->Similar(id, {.n = 30});
    EXPECT_FALSE(answer.sampled);
    EXPECT_EQ(answer.vertices, other->Similar(id, {.n = 30})->vertices);
  }
}

TEST(Similar, FindsATrueTwinBehindAHubWithAnySeed) {
  for (uint64_t seed = 0; seed < 6; ++seed) {
    const auto graph = NewGraph({.seed = seed});
    Load(*graph, Stars(1, seed < 5 ? 5000 : 250'000));
    Load(*graph, TextEdges{{"me", "hub0"}, {"me", "card"}, {"zoe", "hub0"}, {"zoe", "card"}});
    for (const Mode mode : {Mode::kAuto, Mode::kSketch}) {
      EXPECT_EQ(graph->Similar("me", {.n = 100}, {mode})->vertices.at(0),
                (SimilarVertex{"zoe", 1, 1, 1, true}));
    }
  }
}

}  // namespace
}  // namespace twohop
