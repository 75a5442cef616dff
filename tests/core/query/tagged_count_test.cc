// Counts of tagged members in balls that are too large to search.

#include <thread>

#include <gmock/gmock.h>

#include "tests/support/shapes.h"
#include "tests/support/split_graph.h"
#include "tests/support/status_matchers.h"
#include "tests/support/tag_model.h"

namespace twohop {
namespace {

using IdViews = std::vector<std::string_view>;

SizeAnswer TaggedSizeOf(const Graph& graph, std::string_view id, const QueryOptions& options) {
  return graph.Sizes({&id, 1}, options).value().answers[0].value();
}

Changes TagEach(const std::string& name, int first, int last, int step, int64_t time = 1) {
  Changes tags;
  for (int i = first; i < last; i += step)
    tags.push_back({Change::kTag, std::to_string(i), name, time});
  return tags;
}

// Vertex "mK" is next to K of 40 hubs, which have 3,000 leaves each. Its ball is a known part of
// the graph, from a 40th to all of it.
TextEdges BallsOfManySizes() {
  TextEdges edges = Stars(40, 3000);
  for (int k = 1; k <= 40; ++k) {
    for (int hub = 0; hub < k; ++hub)
      edges.emplace_back("m" + std::to_string(k), "hub" + std::to_string((hub + 7 * k) % 40));
  }
  return edges;
}

struct Errors {
  void Add(const SizeAnswer& estimate, const SizeAnswer& truth) {
    estimated += estimate.tagged_lower < estimate.tagged_upper ? 1 : 0;
    missed += truth.tagged < estimate.tagged_lower || truth.tagged > estimate.tagged_upper ? 1 : 0;
    const auto share = [](const SizeAnswer& one) {
      return static_cast<double>(one.tagged) / static_cast<double>(one.size);
    };
    share_error += estimate.tagged_lower < estimate.tagged_upper
                       ? std::abs(share(estimate) - share(truth))
                       : 0;
    EXPECT_TRUE(truth.tagged > 0 || estimate.tagged == 0);
  }

  int estimated = 0;
  int missed = 0;
  double share_error = 0;
};

TEST(ATaggedCount, HasAnIntervalThatHoldsTheTruthWhetherTagsAreRareCommonOrClustered) {
  const TextEdges edges = BallsOfManySizes();
  std::map<std::string, Errors> by_tag;
  for (uint64_t seed = 0; seed < 5; ++seed) {
    const auto graph = NewGraph({.seed = seed});
    Load(*graph, edges);
    Load(*graph, TagEach("rare", 0, 120'000, 37));
    Load(*graph, TagEach("common", 0, 120'000, 5));
    Load(*graph, TagEach("ring", 9000, 15'000, 1));
    // Most of these ids are not in the graph.
    Load(*graph, TagEach("outlived", 100'000, 400'000, 3));
    for (int k = 1; k <= 40; ++k) {
      for (const std::string name : {"rare", "common", "ring", "outlived"}) {
        const std::string id = "m" + std::to_string(k);
        const SizeAnswer truth = TaggedSizeOf(*graph, id, {.mode = Mode::kExact, .tagged = name});
        for (const Mode mode : {Mode::kAuto, Mode::kSketch})
          by_tag[name].Add(TaggedSizeOf(*graph, id, {.mode = mode, .tagged = name}), truth);
      }
    }
  }
  for (const auto& [name, errors] : by_tag) {
    EXPECT_GT(errors.estimated, 250) << name;
    EXPECT_LE(errors.missed, 0.05 * errors.estimated) << name;
    EXPECT_LT(errors.share_error, 0.02 * errors.estimated) << name;
  }
}

TEST(ATaggedCount, IsExactAtAHubForAFewTagsOrAFewRecentOnes) {
  const auto graph = NewGraph({});
  Load(*graph, BallsOfManySizes());
  Load(*graph, TagEach("few", 0, 120'000, 40'000));
  Load(*graph, TagEach("many", 0, 120'000, 10, /*time=*/5));
  Load(*graph, TagEach("many", 1, 120'000, 1000, /*time=*/9));
  for (const Mode mode : {Mode::kAuto, Mode::kSketch}) {
    const SizeAnswer few = TaggedSizeOf(*graph, "m40", {.mode = mode, .tagged = "few"});
    EXPECT_EQ(std::tuple(few.tagged_lower, few.tagged, few.tagged_upper), std::tuple(3, 3, 3));
    const SizeAnswer recent =
        TaggedSizeOf(*graph, "m40", {.mode = mode, .tagged = "many", .tag_times = {.since = 6}});
    EXPECT_EQ(std::pair(recent.tagged_lower, recent.tagged_upper),
              (std::pair<uint64_t, uint64_t>(120, 120)));
  }
}

// Telling whether such hubs share a neighbour could take reading all of one.
TEST(ATaggedCount, LeavesAHubUndecidedBesideAnotherAndSaysSo) {
  const auto graph = NewGraph({});
  Load(*graph, Stars(2, 70'000));
  Load(*graph, TextEdges{{"hub0", "both"}, {"hub1", "both"}});
  Load(*graph, Changes{{Change::kTag, "hub1", "bad"}, {Change::kTag, "5", "bad"}});
  const SizeAnswer size = TaggedSizeOf(*graph, "hub0", {.tagged = "bad"});
  EXPECT_EQ(std::tuple(size.tagged_lower, size.tagged_upper, size.exact), std::tuple(1, 2, false));
  EXPECT_EQ(TaggedSizeOf(*graph, "hub0", {.mode = Mode::kExact, .tagged = "bad"}).tagged, 2);
}

TEST(ATaggedCount, DependsOnNeitherOrderNorShardsNorPartitions) {
  Changes stream = InsertionsOf(BallsOfManySizes());
  std::ranges::copy(TagEach("bad", 0, 130'000, 7), std::back_inserter(stream));
  const auto one = NewGraph({});
  Load(*one, stream);
  std::ranges::shuffle(stream, std::mt19937_64(1));
  SplitGraph split({.shards = 2}, 3);
  EXPECT_EQ(split.Apply(BatchOf(stream)).tagged, 18'572);
  one->Settle();
  split.Settle();
  const IdViews ids = {"m2", "m13", "m40", "hub3", "17"};
  for (const Mode mode : {Mode::kAuto, Mode::kSketch}) {
    for (const auto set : {Neighbourhood::kN1, Neighbourhood::kB2, Neighbourhood::kL2}) {
      const QueryOptions options{.mode = mode, .set = set, .tagged = "bad"};
      EXPECT_EQ(split.parts[2]->Sizes(ids, options)->answers, one->Sizes(ids, options)->answers);
    }
  }
}

TEST(TagsAndEvidence, CanBeAskedForWhileEverythingChanges) {
  const auto graph = NewGraph({.directed = true, .shards = 2});
  ASSERT_OK(graph->Apply({}, {.window = Window{1000, 1, Window::Clock::kWall}}));
  const Changes stream = WithTags(MessyChanges(3000, 30'000, 1), 0, 1);
  std::atomic<bool> done = false;
  const std::jthread writer([&] {
    Load(*graph, stream, 50);
    graph->Settle();
    Load(*graph, Changes{{Change::kDeleteVertex, "1"}});
    done = true;
  });
  const QueryOptions projected{.direction = Direction::kBoth, .edges_since = 0};
  for (size_t i = 0; !done; i = (i + 97) % stream.size()) {
    const IdViews ids = {stream[i].u};
    const std::optional<SizeAnswer> size = graph->Sizes(ids, {.tagged = "bad"})->answers[0];
    EXPECT_TRUE(!size || size->tagged_lower <= size->tagged_upper);
    EXPECT_OK(graph->Subgraph(ids, 1000, projected));
    const absl::Status path = graph->Path(ids[0], stream[i / 2].u, 6, projected).status();
    EXPECT_TRUE(path.ok() || absl::IsUnavailable(path)) << path;
  }
  EXPECT_EQ(graph->Stats().tags, ExportedTags(*graph).size());
}

TEST(ATag, WithNoTimeTakesTheGraphsClockAndARepeatKeepsTheEarlierTime) {
  const auto graph = NewGraph({});
  const Changes tag_a = {{Change::kTag, "a", "bad"}};
  ASSERT_OK(graph->Apply(BatchOf(tag_a), {{.arrival = 500}}));
  EXPECT_EQ(graph->Apply(BatchOf(tag_a), {{.arrival = 600}})->unchanged_tags, 1);
  const Changes history = {{Change::kInsert, "x", "y", 100},
                           {Change::kInsert, "y", "z", 110},
                           {Change::kTag, "b", "bad"}};
  ASSERT_OK(
      graph->Apply(BatchOf(history), {{.arrival = 700}, Window{50, 1, Window::Clock::kEvent}}));
  EXPECT_THAT(ExportedTags(*graph),
              testing::ElementsAre(VertexTag{"a", "bad", 500}, VertexTag{"b", "bad", 110}));

  EdgeBatch batch;
  ASSERT_OK(batch.DeleteAll());
  constexpr auto kInvalid = absl::StatusCode::kInvalidArgument;
  EXPECT_TRUE(Fails(batch.Tag(std::string(65, 'x'), "a"), kInvalid, "the limit is 64"));
  EXPECT_TRUE(Fails(batch.Tag("bad", "a", -5), kInvalid, "before 1970"));
  ASSERT_OK(graph->Apply(batch));
  EXPECT_EQ(graph->Stats().tags, 0);
}

}  // namespace
}  // namespace twohop
