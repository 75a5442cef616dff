#include <random>
#include <thread>

#include <gmock/gmock.h>

#include "core/sketch/registers.h"
#include "core/sketch/size_estimator.h"
#include "core/snapshot/edge_cursor.h"
#include "tests/support/changes.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

// Turns most edges towards three hubs, whose leaves then fill the ranking and tie there.
void MakeStars(Changes& stream) {
  for (Change& change : stream) {
    const size_t hash = std::hash<std::string>()(change.u + change.v);
    if (change.kind != Change::kDeleteVertex && hash % 16 > 0) {
      change = {change.kind, change.u + "/" + change.v, "hub" + std::to_string(hash % 7 % 3)};
    }
  }
}

// TWOHOP_DELETION_SEEDS asks for a longer search.
TEST(Deletions, InAnyMixWithBulkLoadsAndRestartsSettleToAFreshLoadOfWhatSurvives) {
  const char* wanted = secure_getenv("TWOHOP_DELETION_SEEDS");
  for (uint64_t seed = 0; seed < (wanted != nullptr ? std::stoul(wanted) : 18); ++seed) {
    std::mt19937_64 random(seed);
    GraphOptions options{.directed = seed % 2 == 1,
                         .phi = OneOf({0.0, 0.25, 0.25, 1.0}, random),
                         .k = OneOf({0, 2, 8}, random),
                         .registers = OneOf({64, 256}, random),
                         .seed = seed,
                         .shards = std::array{1, 2, 7}[seed % 3],
                         .top_capacity = OneOf({1, 5, 40, 2000}, random)};
    Changes stream =
        MessyChanges(OneOf({150, 400, 1500}, random), seed % 5 == 4 ? 2500 : 6000, seed);
    if (seed % 5 == 4) MakeStars(stream);
    auto graph = NewGraph(options);
    Survivors survivors(options.directed);
    EdgeCounts counts;
    for (size_t first = 0; first < stream.size(); first += 500) {
      const auto part = std::span(stream).subspan(first, 500);
      const auto batch_size = OneOf<size_t>({3, 40, 500}, random);
      counts += Load(*graph, part, batch_size, random() % 4 == 0 ? kInBulk : 0);
      survivors.Apply(part);
      ASSERT_EQ(counts, survivors.counts()) << "seed " << seed;
      if (random() % 6 == 0) graph = CopyThroughSnapshot(*graph, options);
      for (int steps = OneOf({0, 0, 1, 3, 6}, random); steps > 0; --steps) graph->SettleSome();
      if (random() % 3 > 0 && first + 500 < stream.size()) continue;
      graph->Settle();
      ASSERT_TRUE(IsSettledCopyOf(*graph, survivors.AsModel()))
          << "seed " << seed << " at " << first;
    }
  }
}

TEST(Deletions, TakeEffectInTheOrderOfTheirBatch) {
  const Changes stream = {{Change::kDelete, "a", "b"},  {Change::kInsert, "a", "b"},
                          {Change::kDelete, "b", "a"},  {Change::kInsert, "a", "c"},
                          {Change::kDeleteVertex, "c"}, {Change::kDelete, "a", "c"},
                          {Change::kDeleteVertex, "c"}, {Change::kInsert, "c", "d"},
                          {Change::kDelete, "d", "d"},  {Change::kDelete, "x", "y"}};
  const auto graph = NewGraph({});
  EXPECT_EQ(Load(*graph, stream), (EdgeCounts{.inserted = 3,
                                              .deleted = 1,
                                              .missing = 4,
                                              .deleted_vertices = 1,
                                              .missing_vertices = 1,
                                              .edges_of_deleted_vertices = 1}));
  graph->Settle();
  EXPECT_TRUE(IsSettledCopyOf(*graph, Model(false, TextEdges{{"a", "a"}, {"b", "b"}, {"c", "d"}})));
}

TEST(Deletions, LeaveAtMostTheStatedShareOfRegistersTooHighAndTheIntervalAllowsForIt) {
  TextEdges edges;
  for (int i = 0; i < 200; ++i) {
    edges.emplace_back("centre", "near" + std::to_string(i));
    for (int j = 0; j < 10; ++j)
      edges.emplace_back("near" + std::to_string(i), std::to_string(10 * i + j));
  }
  const auto graph = NewGraph({.phi = 1, .registers = 1024, .top_capacity = 5});
  Load(*graph, edges);
  graph->Settle();
  Survivors survivors(false);
  for (const auto& [u, v] : edges) survivors.Apply(Changes{{Change::kInsert, u, v}});

  bool was_far_too_high = false;
  for (int i = 0; i < 160; i += 4) {
    Changes four;
    for (int j = i; j < i + 4; ++j)
      four.push_back({Change::kDelete, "centre", "near" + std::to_string(j)});
    Load(*graph, four);
    survivors.Apply(four);
    const Model model = survivors.AsModel();
    std::vector<std::string_view> ball;
    for (const uint32_t member : model.Ball("centre")) ball.push_back(model.Ids()[member]);
    const std::vector<uint8_t> sketch = *graph->Sketch("centre");
    const Comparison wrong = Compare(sketch, SketchOf(ball, graph->options()));
    EXPECT_EQ(wrong.b_larger, 0);
    EXPECT_LE(8 * wrong.a_larger, 1024 - std::ranges::count(sketch, 0));
    const SizeAnswer size =
        *graph->Sizes(std::array<std::string_view, 1>{"centre"}, {Mode::kSketch})->answers[0];
    EXPECT_LE(size.lower, ball.size());
    was_far_too_high |=
        SizeEstimator(1024).Size(RegisterSumOf(sketch)) > 1.08 * static_cast<double>(ball.size());
  }
  EXPECT_TRUE(was_far_too_high);
}

TEST(Deletions, AtAHubLeaveAtMostTheStatedShareOfItsLeavesRegistersTooHigh) {
  Changes star;
  std::vector<std::string_view> ball = {"hub"};
  for (int leaf = 0; leaf < 3000; ++leaf)
    star.push_back({Change::kInsert, "hub", std::to_string(leaf)});
  for (const Change& change : star) ball.push_back(change.v);
  const auto graph = NewGraph({.phi = 1, .registers = 256, .top_capacity = 1});
  Load(*graph, star, 100);
  graph->Settle();
  int most_wrong = 0;
  for (; ball.size() > 1500; ball.pop_back()) {
    const Comparison wrong = Compare(*graph->Sketch("1400"), SketchOf(ball, graph->options()));
    most_wrong = std::max(most_wrong, wrong.a_larger + wrong.b_larger);
    Load(*graph, Changes{{Change::kDelete, "hub", std::string(ball.back())}});
  }
  EXPECT_GT(most_wrong, 0);
  EXPECT_LE(most_wrong, 256 / 32);
}

TEST(Deletions, OfAStarsEdgesInTheOrderOfTheRankingNeedFewScansAndNoSketchesForItsLeaves) {
  constexpr int kLeaves = 20'000;
  Changes star;
  for (int leaf = 0; leaf < kLeaves; ++leaf)
    star.push_back({Change::kInsert, "hub", std::to_string(kLeaves + leaf)});
  const auto graph = NewGraph({.registers = 64, .shards = 2, .top_capacity = 10});
  Load(*graph, star);
  for (Change& change : star) change.kind = Change::kDelete;
  Load(*graph, star, 10);
  graph->Settle();
  EXPECT_LT(graph->Stats().repairs.rankings, 40);
  EXPECT_EQ(graph->Stats().shards[0].stored_sketches, 0);
  EXPECT_EQ(graph->Top(1)->vertices[0], (RankedVertex{"20000", 0}));
}

TEST(Deletions, OfTheTopVerticesNeverShortenTheRanking) {
  const auto graph = NewGraph({.shards = 2, .top_capacity = 20});
  Load(*graph, MessyStream(3000, 20'000, 1));
  for (int round = 0; round < 12; ++round) {
    const Ranking ranking = *graph->Top(20);
    ASSERT_EQ(ranking.vertices.size(), 20);
    Changes best;
    for (const RankedVertex& vertex : ranking.vertices)
      best.push_back({Change::kDeleteVertex, vertex.id});
    EXPECT_EQ(Load(*graph, best).deleted_vertices, 20);
  }
}

TEST(DeletedVertices, GiveTheirMemoryToLaterOnes) {
  const auto graph = NewGraph({.directed = true, .top_capacity = 10});
  std::vector<uint64_t> bytes;
  for (int generation = 10; generation < 30; ++generation) {
    Changes changes;
    const auto id = [&](int i) {
      return std::string(200, 'x') + std::to_string(generation * 10'000 + i);
    };
    for (int i = 0; i < 3000; ++i) changes.push_back({Change::kInsert, id(i % 50), id(i)});
    for (int i = 0; i < 3000; ++i) changes.push_back({Change::kDeleteVertex, id(i)});
    Load(*graph, changes, changes.size());
    EXPECT_EQ(graph->Stats().vertices, 0);
    bytes.push_back(graph->Stats().shards[0].bytes);
  }
  EXPECT_LT(bytes.back(), bytes.front() * 11 / 10);
}

TEST(DeletedVertices, DoNotLendTheirEdgesToTheirSuccessorsInAnExport) {
  const auto graph = NewGraph({.directed = true});
  Load(*graph, TextEdges{{"a", "b"}, {"a", "c"}, {"a", "d"}});
  EdgeCursor cursor(*graph);
  EXPECT_THAT(cursor.Next(1), testing::ElementsAre(TextEdge("a", "d")));
  Load(*graph, Changes{{Change::kDeleteVertex, "b"}, {Change::kInsert, "new", "new"}});
  EXPECT_THAT(cursor.Next(10), testing::ElementsAre(TextEdge("a", "c")));
}

TEST(Deletions, LetQueriesOfEveryKindRunBesideThem) {
  const Changes stream = MessyChanges(1500, 20'000, 1);
  const auto graph = NewGraph({.registers = 64, .shards = 3, .top_capacity = 30});
  const auto ask = [&](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      const Ranking ranking = *graph->Top(30, {.mode = Mode::kExact});
      std::vector<std::string_view> ids;
      ids.reserve(ranking.vertices.size());
      for (const RankedVertex& vertex : ranking.vertices) ids.push_back(vertex.id);
      EXPECT_OK(graph->Sizes(ids, {.mode = Mode::kSketch}));
      EXPECT_TRUE(std::ranges::is_sorted(ranking.vertices, std::greater(), &RankedVertex::score));
    }
  };
  {
    const std::jthread reader(ask);
    Load(*graph, stream, 700);
    graph->Settle();
  }
  EXPECT_TRUE(IsSettledCopyOf(*graph, Survivors(false, stream).AsModel()));
}

}  // namespace
}  // namespace twohop
