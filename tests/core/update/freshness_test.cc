// Answers in mid-stream against those of the same graph once it has settled.

#include <random>
#include <thread>

#include <gmock/gmock.h>

#include "core/engine/graph_reader.h"
#include "tests/support/changes.h"
#include "tests/support/graphs.h"
#include "tests/support/shapes.h"

namespace twohop {
namespace {

using IdList = std::vector<std::string_view>;

// Every kind of sketch answer about these vertices, with its interval.
struct SketchAnswers {
  SketchAnswers(const Graph& graph, const IdList& ids) {
    std::vector<Graph::IdPair> pairs;
    pairs.reserve(ids.size());
    for (size_t i = 0; i < ids.size(); ++i) pairs.emplace_back(ids[i], ids[i / 7]);
    for (const Neighbourhood set : {Neighbourhood::kB2, Neighbourhood::kL2}) {
      const QueryOptions options{.mode = Mode::kSketch, .set = set};
      sizes.push_back(graph.Sizes(ids, options)->answers);
      overlaps.push_back(graph.Jaccards(pairs, options)->answers);
    }
    const auto few = std::span(ids).first(std::min<size_t>(ids.size(), 20));
    sizes.push_back(graph.Sizes(few, {.mode = Mode::kSketch, .set = Neighbourhood::kB3})->answers);
    scores = graph.Scores(ids, {Mode::kSketch})->answers;
    const ReachAnswer all = *graph.Reach(few, {Mode::kSketch});
    reach = {all.size, all.lower, all.upper};
  }
  bool operator==(const SketchAnswers&) const = default;

  std::vector<decltype(SizeAnswers::answers)> sizes;
  std::vector<decltype(JaccardAnswers::answers)> overlaps;
  decltype(ScoreAnswers::answers) scores;
  std::array<uint64_t, 3> reach{};
};

bool AnswersAsIfSettled(const Graph& graph, const IdList& ids) {
  return SketchAnswers(graph, ids) ==
         SketchAnswers(*CopyThroughSnapshot(graph, graph.options()), ids);
}

bool IsEager(const Graph& graph, std::string_view id) {
  const GraphReader reader(graph);
  return reader.store().hub(*reader.store().Find(id)).eager;
}

// Adds leaves to "hub0", "hub1" and so on, and to "side", which all of those have an edge to.
TextEdges LeavesOfHubsAndSide(int hubs, int leaves_each, const std::string& prefix) {
  TextEdges edges;
  for (int leaf = 0; leaf < leaves_each; ++leaf) {
    for (int hub = 0; hub < hubs; ++hub) {
      const std::string id = "hub" + std::to_string(hub);
      edges.emplace_back(id, leaf == 0 ? "side" : prefix + std::to_string(leaf * hubs + hub));
    }
    edges.emplace_back("side", prefix + "side" + std::to_string(leaf));
  }
  return edges;
}

TEST(Freshness, AnswersInMidStreamEqualSettledOnesForEveryVertex) {
  int lagging_hubs = 0;
  for (uint64_t seed = 0; seed < 12; ++seed) {
    std::mt19937_64 random(seed);
    const GraphOptions options{.directed = seed % 2 == 1,
                               .phi = OneOf({0.1, 0.5, 1.0, 1.0}, random),
                               .k = OneOf({0, 0, 2}, random),
                               .registers = OneOf({64, 512}, random),
                               .seed = seed,
                               .shards = OneOf({1, 2, 7}, random),
                               .top_capacity = 10};
    TextEdges stream = MessyStream(OneOf({400, 2000}, random), 15'000, seed);
    if (seed % 3 == 2) std::ranges::sort(stream);
    const auto graph = NewGraph(options);
    for (size_t done = 0; done < stream.size(); done += 5000) {
      Load(*graph, std::span(stream).subspan(done, 5000), OneOf<size_t>({1, 60, 5000}, random));
      if (random() % 4 == 0) graph->SettleSome();
      const Model model(options.directed, std::span(stream).first(done + 5000));
      ASSERT_TRUE(AnswersAsIfSettled(*graph, model.Ids())) << "seed " << seed << " at " << done;
      for (const std::string_view id : model.Ids()) {
        if (model.Degree(id) >= NeighbourSet::kHubDegree)
          lagging_hubs += StoredSketchOf(*graph, id) != graph->Sketch(id) ? 1 : 0;
      }
    }
  }
  EXPECT_GT(lagging_hubs, 100);
}

TEST(Freshness, LargeHubsAreFreshWhetherOrNotTheyAreUpdatedAtOnce) {
  for (const bool directed : {false, true}) {
    const auto graph = NewGraph({.directed = directed, .shards = 2, .top_capacity = 10});
    const IdList hubs = {"hub0", "hub1", "hub2", "hub3",  "hub4",  "hub5",  "hub6",
                         "hub7", "hub8", "hub9", "hub10", "hub11", "hub12", "hub13"};
    for (const char* prefix : {"a", "b", "c"}) {
      Load(*graph, LeavesOfHubsAndSide(14, *prefix == 'a' ? 4000 : 150, prefix), 500);
      EXPECT_TRUE(AnswersAsIfSettled(*graph, hubs)) << prefix;
    }
    const auto eager = std::ranges::count_if(hubs, [&](auto id) { return IsEager(*graph, id); });
    EXPECT_GT(eager, 0);
    EXPECT_LT(eager, hubs.size());
  }
}

TEST(Freshness, AnEagerHubStaysFreshAfterDeletionsCompactionAndABulkLoad) {
  const auto graph = NewGraph({.registers = 64, .shards = 2, .top_capacity = 10});
  const auto stream_and_check = [&](const char* prefix) {
    graph->Settle();
    Load(*graph, LeavesOfHubsAndSide(1, 900, prefix), 100);
    ASSERT_TRUE(IsEager(*graph, "hub0"));
    EXPECT_EQ(StoredSketchOf(*graph, "hub0"),
              CopyThroughSnapshot(*graph, graph->options())->Sketch("hub0"))
        << prefix;
  };
  const auto changes = [](auto kind, const TextEdges& edges) {
    Changes all;
    for (const auto& [u, v] : edges) all.push_back({kind, kind == Change::kInsert ? u : v, v});
    return all;
  };
  const TextEdges first = Stars(1, 9000, "gone");
  Load(*graph, first);
  Load(*graph, LeavesOfHubsAndSide(1, 5000, "a"));
  stream_and_check("b");
  Load(*graph, changes(Change::kDeleteVertex, first));
  stream_and_check("c");
  Load(*graph, changes(Change::kDeleteVertex, LeavesOfHubsAndSide(1, 3000, "a")));
  stream_and_check("d");
  Load(*graph, changes(Change::kInsert, LeavesOfHubsAndSide(1, 5000, "e")), 4096, kInBulk);
  stream_and_check("f");
}

TEST(Freshness, AQueryBetweenTheSlicesOfAFlushIsFresh) {
  const auto graph = NewGraph({.registers = 64, .shards = 2, .top_capacity = 10});
  Load(*graph, Stars(100, NeighbourSet::kHubDegree));
  TextEdges edges;
  for (int i = 0; i < 100'000; ++i)
    edges.emplace_back("centre", (i < 100 ? "hub" : "far") + std::to_string(i));
  Load(*graph, edges);
  const auto expected = CopyThroughSnapshot(*graph, graph->options());
  const std::jthread settler([&] { graph->Settle(); });
  do {
    for (int i = 0; i < 100; ++i)
      ASSERT_EQ(graph->Sketch(edges[i].second), expected->Sketch(edges[i].second));
  } while (!graph->position().settled);
}

// With so many registers, half of all hashes could change each of these hubs.
TEST(Freshness, TheIntervalSaysSoForAHubThatIsNeitherEagerNorSmallEnoughToScan) {
  constexpr int kHubs = 24;
  constexpr uint64_t kLeaves = ShardStore::kLongestScan + 1;
  const auto graph =
      NewGraph({.directed = true, .registers = 4096, .shards = 2, .top_capacity = 10});
  const auto add_leaves = [&](uint64_t first_hub, uint64_t hubs, uint64_t first, uint64_t end) {
    EdgeBatch batch;
    for (uint64_t hub = first_hub; hub < first_hub + hubs; ++hub) {
      for (uint64_t leaf = first; leaf < end; ++leaf)
        ASSERT_TRUE(batch.Add(hub, kHubs + leaf).ok());
    }
    ASSERT_TRUE(graph->Apply(batch, {.backlog = hubs > 1 ? batch.size() : 0}).ok());
  };
  add_leaves(0, kHubs, 0, kLeaves);
  add_leaves(kHubs, 1, kLeaves, kLeaves + 20'000);
  graph->Settle();
  add_leaves(kHubs, 1, kLeaves + 20'000, kLeaves + 39'000);

  int lagging = 0;
  const uint64_t truth = kLeaves + 39'001;
  for (int hub = 0; hub < kHubs; ++hub) {
    const std::string id = std::to_string(hub);
    const SizeAnswer size = *graph->Sizes(IdList{id}, {Mode::kSketch})->answers[0];
    EXPECT_THAT(truth, testing::AllOf(testing::Ge(size.lower), testing::Le(size.upper)));
    EXPECT_EQ(size.size < truth * 9 / 10, !IsEager(*graph, id));
    lagging += IsEager(*graph, id) ? 0 : 1;
  }
  EXPECT_GT(lagging, 0);
}

}  // namespace
}  // namespace twohop
