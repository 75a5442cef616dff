#include <random>
#include <thread>

#include <gmock/gmock.h>

#include "tests/support/changes.h"
#include "tests/support/shapes.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

TEST(BulkLoad, GivesTheSketchesOfAStreamAlsoOntoAGraphWithRedEdges) {
  for (const bool directed : {false, true}) {
    const TextEdges edges = MessyStream(2500, 20'000, 1);
    const Changes changes = InsertionsOf(edges);
    const Model model(directed, edges);
    for (const size_t streamed : {0, 12'000}) {
      const auto graph = NewGraph({.directed = directed, .shards = 3, .top_capacity = 50});
      EdgeCounts counts = Load(*graph, std::span(changes).first(streamed));
      const uint64_t heavy = graph->Stats().updates.heavy;
      counts += Load(*graph, std::span(changes).subspan(streamed), 3000, kInBulk);
      EXPECT_EQ(counts, model.counts());
      EXPECT_EQ(graph->Stats().updates.heavy, heavy);
      EXPECT_FALSE(graph->position().settled);
      graph->Settle();
      EXPECT_TRUE(IsSettledCopyOf(*graph, model)) << directed << " " << streamed;
    }
  }
}

TEST(BulkLoad, IsChosenOnlyForABacklogThatIsLargeBesideTheGraph) {
  const auto graph = NewGraph({});
  int edge = 0;
  const auto is_loaded_with = [&](uint64_t backlog) {
    const uint64_t heavy = graph->Stats().updates.heavy;
    Load(*graph, Changes{{Change::kInsert, "new", std::to_string(++edge)}}, 1, backlog);
    return graph->Stats().updates.heavy == heavy;
  };
  EXPECT_FALSE(is_loaded_with(65'535));
  EXPECT_TRUE(is_loaded_with(65'536));
  Load(*graph, InsertionsOf(Clique(800)), 100'000, kInBulk);
  // A load that has begun goes on, though the graph has outgrown its backlog.
  EXPECT_TRUE(is_loaded_with(70'000));
  graph->Settle();
  EXPECT_FALSE(is_loaded_with(70'000));
  EXPECT_TRUE(is_loaded_with(90'000));
}

TEST(BulkLoad, KeepsIntervalsHonestAndSaysThatTheRankingIsIncomplete) {
  const TextEdges edges = MessyStream(60'000, 200'000, 2);
  const Changes changes = InsertionsOf(edges);
  const auto graph = NewGraph({.shards = 2});
  Load(*graph, std::span(changes).first(20'000));
  graph->Settle();
  Load(*graph, std::span(changes).subspan(20'000), 16'384, kInBulk);

  const Ranking top = *graph->Top(60);
  ASSERT_EQ(top.vertices.size(), 60);
  EXPECT_TRUE(top.candidates_cut_off);
  std::vector<std::string_view> ids;
  std::vector<Graph::IdPair> pairs;
  pairs.reserve(top.vertices.size());
  for (const RankedVertex& vertex : top.vertices) {
    pairs.emplace_back(top.vertices[0].id, ids.emplace_back(vertex.id));
  }
  const SizeAnswers sizes = *graph->Sizes(ids, {Mode::kSketch});
  const SizeAnswers true_sizes = *graph->Sizes(ids, {Mode::kExact});
  const JaccardAnswers overlaps = *graph->Jaccards(pairs, {Mode::kSketch});
  const JaccardAnswers true_overlaps = *graph->Jaccards(pairs, {Mode::kExact});
  const SizeAnswers degrees = *graph->Sizes(ids, {.set = Neighbourhood::kN1});
  ASSERT_TRUE(
      std::ranges::any_of(degrees.answers, [](const auto& degree) { return degree->size > 4096; }));
  // All vertices share one hash, so an interval's 95% is allowed for by a margin and not by a
  // count.
  for (size_t i = 0; i < ids.size(); ++i) {
    const auto size = static_cast<double>(true_sizes.answers[i]->size);
    EXPECT_LE(sizes.answers[i]->lower, 1.05 * size) << ids[i];
    EXPECT_GE(sizes.answers[i]->upper, 0.95 * size) << ids[i];
    EXPECT_NEAR(static_cast<double>(sizes.answers[i]->size), size, size / 2) << ids[i];
    EXPECT_LE(overlaps.answers[i].lower, true_overlaps.answers[i].jaccard + 0.03) << ids[i];
    EXPECT_GE(overlaps.answers[i].upper, true_overlaps.answers[i].jaccard - 0.03) << ids[i];
  }
  graph->Settle();
  EXPECT_FALSE(graph->Top(60)->candidates_cut_off);
}

TEST(BulkLoad, LeavesALargeHubAnIntervalThatHoldsWhatItsNeighboursGain) {
  Changes changes = InsertionsOf(Stars(1, 5000));
  for (int far = 0; far < 45'000; ++far)
    changes.push_back({Change::kInsert, std::to_string(far % 5000), "far" + std::to_string(far)});
  const auto graph = NewGraph({});
  Load(*graph, changes, 1000, kInBulk);
  const std::array<std::string_view, 1> hub = {"hub0"};
  const SizeAnswer size = *graph->Sizes(hub, {Mode::kSketch})->answers[0];
  EXPECT_LT(size.size, 10'000);
  EXPECT_EQ(size.upper, 50'001);
  EXPECT_EQ(graph->Reach(hub, {Mode::kSketch})->upper, 50'001);
}

TEST(BulkLoad, IsFinishedByALiveStreamThatNeverPauses) {
  const TextEdges edges = MessyStream(3000, 30'000, 3);
  const Changes changes = InsertionsOf(edges);
  const auto graph = NewGraph({.phi = 0, .shards = 2, .top_capacity = 20});
  Load(*graph, std::span(changes).first(29'000), 4096, kInBulk);
  Load(*graph, std::span(changes).subspan(29'000), 10);
  EXPECT_TRUE(IsSettledCopyOf(*graph, Model(false, edges)));
}

TEST(BulkLoad, LetsQueriesRunBesideIt) {
  const TextEdges edges = MessyStream(3000, 30'000, 4);
  const auto graph = NewGraph({.registers = 64, .shards = 3, .top_capacity = 30});
  {
    const std::jthread reader([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) EXPECT_OK(graph->Top(30));
    });
    Load(*graph, InsertionsOf(edges), 5000, kInBulk);
    graph->Settle();
  }
  EXPECT_TRUE(IsSettledCopyOf(*graph, Model(false, edges)));
}

}  // namespace
}  // namespace twohop
