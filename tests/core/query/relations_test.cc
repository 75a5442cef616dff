// Tags, prefixes, both directions, look-backs, paths and subgraphs, against brute force.

#include <gmock/gmock.h>

#include "tests/support/shapes.h"
#include "tests/support/split_graph.h"
#include "tests/support/status_matchers.h"
#include "tests/support/tag_model.h"
#include "tests/support/window_model.h"

namespace twohop {
namespace {

using IdViews = std::vector<std::string_view>;
using Distances = std::map<std::string, uint32_t>;

bool StartsWithAny(const std::string& id, const std::vector<std::string>& prefixes) {
  return prefixes.empty() || std::ranges::any_of(prefixes, [&](const std::string& prefix) {
           return id.starts_with(prefix);
         });
}

// The graph that a query's options leave, with plain searches of it.
struct PlainProjection {
  PlainProjection(const EdgeTimeMap& all, bool stored_directed, QueryOptions given)
      : options(std::move(given)), directed(stored_directed) {
    const bool both = !directed || options.direction == Direction::kBoth;
    for (const auto& [edge, time] : all) {
      const auto& [u, v] = edge;
      ahead[u];
      ahead[v];
      if (u == v || time < options.edges_since.value_or(kNoTime)) continue;
      edges[edge] = time;
      if (both || options.direction != Direction::kIn) ahead[u].insert(v);
      if (both || options.direction == Direction::kIn) ahead[v].insert(u);
    }
  }

  bool GoesOnThrough(const std::string& x) const {
    return StartsWithAny(x, options.through) &&
           ahead.at(x).size() <= options.max_degree.value_or(UINT64_MAX);
  }

  Distances Search(const std::vector<std::string>& seeds, uint32_t most_hops) const {
    Distances hops;
    for (const std::string& seed : seeds) hops[seed] = 0;
    std::vector<std::string> queue = seeds;
    for (size_t i = 0; i < queue.size(); ++i) {
      const std::string x = queue[i];
      if (hops[x] == most_hops || (hops[x] > 0 && !GoesOnThrough(x))) continue;
      for (const std::string& y : ahead.at(x)) {
        if (hops.emplace(y, hops[x] + 1).second) queue.push_back(y);
      }
    }
    return hops;
  }

  // A graph of only these edges.
  std::unique_ptr<Graph> AsGraph() const {
    auto graph = NewGraph({.directed = directed && options.direction != Direction::kBoth});
    TextEdges kept;
    for (const auto& [id, neighbours] : ahead) kept.emplace_back(id, id);
    for (const auto& [edge, time] : edges) kept.push_back(edge);
    Load(*graph, kept);
    return graph;
  }

  QueryOptions options;
  bool directed;
  EdgeTimeMap edges;
  std::map<std::string, std::set<std::string>> ahead;
};

// The seed chooses whether the graph is directed, has a window and is split.
class Relations : public testing::TestWithParam<int> {
 protected:
  void SetUp() override {
    Changes stream = WithKinds(MessyChanges(400, 5000, seed));
    AddMessyTimes(stream, 1000, 1000, seed);
    stream = WithTags(stream, 1000, seed);
    Apply({}, {.window = timed ? window : Window()});
    for (size_t i = 0; i < stream.size(); i += 200) {
      const auto batch = std::span(stream).subspan(i, std::min<size_t>(200, stream.size() - i));
      Apply(batch, {{.arrival = 5000}});
      // Settling compacts the graph, which gives vertices other numbers.
      if (i % 1000 == 0) split ? split->Settle() : whole->Settle();
      windowed.Apply(batch, 5000);
    }
    tags.Apply(stream);
    if (timed) edges = windowed.times();
    for (const TextEdge& edge : timed ? TextEdges() : Survivors(directed, stream).AsEdges())
      edges[edge] = kNoTime;
  }

  void Apply(std::span<const Change> changes, const BatchHeader& header) {
    if (split) {
      split->Apply(BatchOf(changes), header);
    } else {
      ASSERT_OK(whole->Apply(BatchOf(changes), header));
    }
  }

  QueryOptions RandomPaths() {
    QueryOptions options;
    if (directed)
      options.direction = OneOf({Direction::kOut, Direction::kIn, Direction::kBoth}, random);
    if (random() % 3 == 0) options.max_degree = OneOf({3, 12}, random);
    if (random() % 3 == 0) options.through = {"acct:", OneOf({"card:", "1", "none"}, random)};
    if (timed && random() % 2 == 0) options.edges_since = OneOf({1600, 1850}, random);
    return options;
  }

  QueryOptions RandomFilters() {
    QueryOptions options = RandomPaths();
    options.set = OneOf({Neighbourhood::kN1, Neighbourhood::kB1, Neighbourhood::kB2,
                         Neighbourhood::kL2, Neighbourhood::kB3},
                        random);
    if (random() % 3 == 0) options.among = {"acct:", "device:"};
    if (random() % 2 == 0) options.tagged = OneOf({"bad", "7", "unused"}, random);
    if (random() % 3 == 0) options.without = "new";
    if (random() % 3 == 0) options.tag_times = {1200, 1700};
    return options;
  }

  std::string RandomId() {
    const TextEdge& edge =
        std::next(edges.begin(), static_cast<int>(random() % edges.size()))->first;
    return random() % 2 == 0 ? edge.first : edge.second;
  }

  bool MayList(const std::string& id, const QueryOptions& options) const {
    return StartsWithAny(id, options.among) && !tags.Has(id, options.without, options.tag_times) &&
           (options.tagged.empty() || tags.Has(id, options.tagged, options.tag_times));
  }

  static Distances MembersOf(const PlainProjection& plain, const std::vector<std::string>& seeds) {
    const Neighbourhood set = plain.options.set;
    const bool one_hop = set == Neighbourhood::kN1 || set == Neighbourhood::kB1;
    Distances members = plain.Search(seeds, one_hop ? 1 : 2 + (set == Neighbourhood::kB3 ? 1 : 0));
    const auto is_next_to_a_seed = [&](const std::string& id) {
      return std::ranges::any_of(seeds,
                                 [&](auto& one) { return plain.ahead.at(one).contains(id); });
    };
    std::erase_if(members, [&](const auto& member) {
      return set == Neighbourhood::kL2
                 ? member.second < 2
                 : set == Neighbourhood::kN1 && !is_next_to_a_seed(member.first);
    });
    return members;
  }

  const Graph& graph() const { return split ? *split->parts[1] : *whole; }

  const int seed = GetParam();
  const bool directed = seed % 2 == 1;
  const bool timed = seed / 2 % 2 == 1;
  const Window window{600, 10, Window::Clock::kEvent};
  const GraphOptions settings{
      .directed = directed,
      .shards = 1 + seed % 3,
      .sketch_direction = directed && seed >= 8 ? Direction::kIn : Direction::kOut};
  std::unique_ptr<Graph> whole = NewGraph(settings);
  std::unique_ptr<SplitGraph> split =
      seed / 4 % 2 == 1 ? std::make_unique<SplitGraph>(settings, 3) : nullptr;
  std::mt19937_64 random{static_cast<uint64_t>(seed)};
  WindowModel windowed{directed, window};
  TagModel tags;
  EdgeTimeMap edges;
};

INSTANTIATE_TEST_SUITE_P(Seeds, Relations, testing::Range(0, 16));

TEST_P(Relations, TagsAreThoseOfTheChangesWhateverBecomesOfTheirVertices) {
  const std::vector<VertexTag> all = tags.All();
  EXPECT_EQ(ExportedTags(graph()), all);
  IdViews ids;
  std::map<std::string, uint64_t> counts;
  for (const VertexTag& tag : all) {
    if (ids.empty() || ids.back() != tag.id) ids.push_back(tag.id);
    ++counts[tag.tag];
  }
  EXPECT_EQ(graph().TagsOf(ids)->tags, all);
  EXPECT_THAT(graph().CountTags().tags,
              testing::ElementsAre(TagCount{"7", counts["7"]}, TagCount{"bad", counts["bad"]},
                                   TagCount{"new", counts["new"]}));
}

TEST_P(Relations, ListsAndSizesAreThoseOfBruteForce) {
  for (int trial = 0; trial < 150 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const PlainProjection plain(edges, directed, RandomFilters());
    QueryOptions options = plain.options;
    const std::string v = RandomId();
    std::vector<Member> listed;
    SizeAnswer size{.degree = plain.ahead.at(v).size(), .exact = true};
    for (const auto& [id, hops] : MembersOf(plain, {v})) {
      if (MayList(id, options)) listed.push_back({id, hops, plain.ahead.at(id).size()});
      if (!StartsWithAny(id, options.among)) continue;
      size.lower = size.upper = ++size.size;
      if (id != v && tags.Has(id, options.tagged, options.tag_times))
        size.tagged_lower = size.tagged_upper = ++size.tagged;
    }
    std::ranges::stable_sort(listed, {}, &Member::hops);
    EXPECT_EQ(graph().Neighbours(v, {}, options)->members, listed);

    std::vector<Member> all;
    for (const auto& [id, neighbours] : plain.ahead) {
      if (MayList(id, options)) all.push_back({id, 0, neighbours.size()});
    }
    EXPECT_EQ(graph().Vertices({}, options)->members, all);

    options.without.clear();
    if (options.set == Neighbourhood::kB3) options.mode = Mode::kExact;
    EXPECT_EQ(graph().Sizes(IdViews{v}, options)->answers[0], size);
  }
}

TEST_P(Relations, APathIsAShortestOneOfThoseThatAreAllowed) {
  for (int trial = 0; trial < 200 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const PlainProjection plain(edges, directed, RandomPaths());
    const std::string u = RandomId();
    const std::string v = RandomId();
    const uint32_t max_hops = OneOf({2, 3, 1000}, random);
    const Distances hops = plain.Search({u}, max_hops);
    const std::vector<std::string> path = graph().Path(u, v, max_hops, plain.options)->ids;
    ASSERT_EQ(path.size(), hops.contains(v) ? hops.at(v) + 1 : 0);
    if (path.empty()) continue;
    EXPECT_EQ(TextEdge(path.front(), path.back()), TextEdge(u, v));
    for (size_t i = 0; i + 1 < path.size(); ++i) {
      EXPECT_TRUE(plain.ahead.at(path[i]).contains(path[i + 1]));
      EXPECT_TRUE(i == 0 || plain.GoesOnThrough(path[i]));
    }
  }
}

TEST_P(Relations, ASubgraphHasEachEdgeAmongTheMembersOnceAndALimitTakesItsStart) {
  for (int trial = 0; trial < 60 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const PlainProjection plain(edges, directed, RandomFilters());
    std::vector<std::string> seeds = {RandomId()};
    if (const std::string other = RandomId(); trial % 3 == 0 && other != seeds[0])
      seeds.push_back(other);
    Distances members = MembersOf(plain, seeds);
    std::erase_if(members, [&](const auto& one) { return !MayList(one.first, plain.options); });
    std::vector<std::pair<TextEdge, int64_t>> expected(plain.edges.begin(), plain.edges.end());
    std::erase_if(expected, [&](const auto& edge) {
      return !members.contains(edge.first.first) || !members.contains(edge.first.second);
    });

    const auto listed = [&](uint64_t limit) {
      const SubgraphAnswer found =
          *graph().Subgraph(IdViews(seeds.begin(), seeds.end()), limit, plain.options);
      EXPECT_EQ(found.more, expected.size() > limit);
      std::vector<std::pair<TextEdge, int64_t>> rows;
      for (const auto& [source, target, time] : found.edges) {
        TextEdge edge(found.members[source].id, found.members[target].id);
        if (!directed && edge.first > edge.second) std::swap(edge.first, edge.second);
        rows.emplace_back(edge, time);
      }
      return rows;
    };
    auto all = listed(UINT64_MAX);
    EXPECT_THAT(listed(5), testing::ElementsAreArray(all.data(), std::min<size_t>(all.size(), 5)));
    std::ranges::sort(all);
    EXPECT_EQ(all, expected);
  }
}

TEST_P(Relations, AProjectionAnswersAsAGraphOfOnlyItsEdges) {
  for (int trial = 0; trial < 12 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    QueryOptions options = RandomPaths();
    options.mode = Mode::kExact;
    const std::unique_ptr<Graph> other = PlainProjection(edges, directed, options).AsGraph();
    QueryOptions plain = options;
    plain.edges_since.reset();
    const std::string u = RandomId();
    const std::string v = RandomId();
    const auto answers_of = [&](const Graph& asked, QueryOptions with) {
      const std::array pair = {Graph::IdPair(u, v)};
      auto answers = std::tuple(asked.Jaccards(pair, with)->answers, asked.Path(u, v, 9, with)->ids,
                                asked.Scores(IdViews{u}, with)->answers,
                                asked.Reach(IdViews{u, v}, with)->size,
                                asked.Recommend(IdViews{u}, {.budget = 1'000'000}, with)->answers,
                                asked.Similar(u, {}, with)->vertices);
      with.set = Neighbourhood::kN1;
      return std::pair(answers, asked.Common(u, v, {}, with)->members);
    };
    EXPECT_EQ(answers_of(graph(), options), answers_of(*other, plain));
  }
  const QueryOptions both{.mode = Mode::kExact, .direction = Direction::kBoth};
  EXPECT_EQ(graph().Top(20, both)->vertices,
            PlainProjection(edges, directed, both).AsGraph()->Top(20, both)->vertices);
}

TEST(APath, OfHundredsOfHopsIsFoundOnASplitGraphToo) {
  SplitGraph split({}, 3);
  split.Apply(BatchOf(Ring(700)));
  EXPECT_EQ(split.parts[0]->Path("0", "349")->ids.size(), 350);
  EXPECT_THAT(split.parts[0]->Path("0", "349", 348)->ids, testing::IsEmpty());
  EXPECT_THAT(split.parts[0]->Path("nobody", "1")->unknown, testing::ElementsAre(0));
}

TEST(AProjection, ReadsLittleOfAHubThatPathsMayNotGoThrough) {
  const auto graph = NewGraph({.directed = true});
  Load(*graph, Stars(1, 100'000));
  Load(*graph, TextEdges{{"me", "hub0"}});
  QueryOptions options{.max_exact_work = 5000, .direction = Direction::kBoth, .max_degree = 9};
  EXPECT_EQ(graph->Sizes(IdViews{"me"}, options)->answers[0].value().size, 2);
  options.max_degree.reset();
  EXPECT_TRUE(
      Fails(graph->Sizes(IdViews{"me"}, options), absl::StatusCode::kResourceExhausted, ""));
}

TEST(AFilter, ThatAQueryCannotHonourIsRefusedByName) {
  const auto graph = NewGraph({});
  const IdViews a = {"a"};
  const auto refuses = [](const auto& result, const std::string& text) {
    return Fails(result, absl::StatusCode::kInvalidArgument, text);
  };
  EXPECT_TRUE(refuses(graph->Sizes(a, {.mode = Mode::kSketch, .through = {"a"}}), "through needs"));
  EXPECT_TRUE(refuses(graph->Sizes(a, {.mode = Mode::kSketch, .among = {"a"}}), "among needs"));
  EXPECT_TRUE(refuses(graph->Sizes(a, {.without = "bad"}), "without is only"));
  EXPECT_TRUE(refuses(graph->Sizes(a, {.edges_since = 5}), "window"));
  EXPECT_TRUE(refuses(graph->Scores(a, {.tagged = "bad"}), "only for sizes and lists"));
  EXPECT_TRUE(refuses(graph->Path("a", "b", 1, {.among = {"a"}}), "only for sizes and lists"));
  EXPECT_TRUE(refuses(graph->Top(1, {.through = {"a"}}), "not for a ranking"));
  EXPECT_TRUE(refuses(graph->Vertices({}, {.among = std::vector<std::string>(33, "a")}), "limit"));
  EXPECT_TRUE(refuses(Graph::Create({.directed = true, .sketch_direction = Direction::kBoth}),
                      "out or in"));
}

}  // namespace
}  // namespace twohop
