#include <cmath>
#include <random>
#include <thread>

#include <gtest/gtest.h>

#include "tests/support/shapes.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

using absl::StatusCode;
using Ids = std::vector<std::string_view>;

TEST(Ids, AreComparedAsTextAndANumberIsItsDecimalText) {
  const auto graph = NewGraph({.shards = 2});
  EdgeBatch batch;
  const Ids distinct = {"007",
                        "7",
                        "7.0",
                        "65e1337962",
                        "+7",
                        "-7",
                        " 7",
                        "0",
                        "00",
                        "9223372036854775807",
                        "9223372036854775808",
                        "18446744073709551615",
                        "18446744073709551616",
                        std::string_view("7\0", 2)};
  for (const std::string_view id : distinct) ASSERT_OK(batch.Add("hub", id));
  for (const uint64_t number :
       {uint64_t{7}, uint64_t{0}, UINT64_MAX / 2, UINT64_MAX / 2 + 1, UINT64_MAX}) {
    ASSERT_OK(batch.Add(number, "hub"));
  }
  EXPECT_EQ(*graph->Apply(batch), (EdgeCounts{.inserted = distinct.size(), .duplicates = 5}));

  std::set<std::string> ranked;
  const Ranking ranking = *graph->Top(100);
  for (const RankedVertex& vertex : ranking.vertices) ranked.insert(vertex.id);
  ranked.erase("hub");
  EXPECT_EQ(ranked, std::set<std::string>(distinct.begin(), distinct.end()));
}

TEST(Ids, ThatShareAnIndexCheckStayApart) {
  // Among this many, dozens of pairs agree in the 31 bits that the index keeps.
  constexpr uint64_t kEdges = 200'000;
  const auto graph = NewGraph({.registers = 64, .top_capacity = 1});
  EdgeBatch batch;
  std::mt19937_64 random(1);
  for (uint64_t i = 0; i < kEdges; ++i)
    ASSERT_OK(batch.Add(random() >> 1, "v" + std::to_string(i)));
  EXPECT_EQ(graph->Apply(batch)->inserted, kEdges);
  EXPECT_EQ(graph->Stats().vertices, 2 * kEdges);
}

TEST(Ids, ThatAreEmptyOversizeOrNotUtf8AreRefused) {
  EdgeBatch batch;
  EXPECT_TRUE(Fails(batch.Add("a", ""), StatusCode::kInvalidArgument, "target id is empty"));
  EXPECT_TRUE(Fails(batch.Add(std::string(1025, 'x'), "a"), StatusCode::kInvalidArgument,
                    "source id has 1025 bytes"));
  EXPECT_TRUE(Fails(batch.Add("a", "\xff"), StatusCode::kInvalidArgument, "not UTF-8"));
  EXPECT_EQ(batch.size(), 0);
  EXPECT_OK(batch.Add(std::string(1024, 'x'), "a"));
  EXPECT_TRUE(Fails(NewGraph({})->Sizes(Ids{"a", ""}), StatusCode::kInvalidArgument,
                    "vertex 2: id is empty"));
}

TEST(GraphOptions, OutOfRangeAreRefusedByName) {
  const auto refuses = [](const GraphOptions& options, const std::string& name) {
    return Fails(Graph::Create(options), StatusCode::kInvalidArgument, name + " must");
  };
  EXPECT_TRUE(refuses({.phi = -0.1}, "phi"));
  EXPECT_TRUE(refuses({.phi = std::nan("")}, "phi"));
  EXPECT_TRUE(refuses({.k = -1}, "k"));
  EXPECT_TRUE(refuses({.registers = 100}, "registers"));
  EXPECT_TRUE(refuses({.registers = 8192}, "registers"));
  EXPECT_TRUE(refuses({.shards = 0}, "shards"));
  EXPECT_TRUE(refuses({.top_capacity = 0}, "top_capacity"));
}

TEST(Queries, ExactModeEqualsBruteForceWithoutSettling) {
  for (const bool directed : {false, true}) {
    const TextEdges stream = MessyStream(600, 3000, 6);
    const Model model(directed, stream);
    const auto graph = NewGraph({.directed = directed, .shards = 3, .top_capacity = 400});
    Load(*graph, stream, 100);

    const Ids ids = model.Ids();
    std::vector<Graph::IdPair> pairs(ids.size());
    for (size_t i = 0; i < ids.size(); ++i) pairs[i] = {ids[i], ids[i * 7 % ids.size()]};
    const SizeAnswers sizes = *graph->Sizes(ids, {.mode = Mode::kExact});
    const JaccardAnswers jaccards = *graph->Jaccards(pairs, {.mode = Mode::kExact});
    for (size_t i = 0; i < ids.size(); ++i) {
      const uint64_t size = model.Ball(ids[i]).size();
      EXPECT_EQ(sizes.answers[i], (SizeAnswer{model.Degree(ids[i]), size, size, size, true}));
      const double j = model.Jaccard(pairs[i].first, pairs[i].second);
      const JaccardAnswer& got = jaccards.answers[i];
      EXPECT_TRUE(got.exact && got.jaccard == j && got.lower == j && got.upper == j) << ids[i];
    }
    std::vector<RankedVertex> best = model.ExactRanking();
    best.resize(20);
    const Ranking ranking = *graph->Top(20, {.mode = Mode::kExact});
    EXPECT_EQ(ranking.vertices, best);
    EXPECT_TRUE(ranking.exact);
    EXPECT_FALSE(ranking.candidates_cut_off);
  }
}

class StarAndPath : public testing::Test {
 protected:
  void SetUp() override {
    TextEdges edges = {{"a", "b"}, {"b", "c"}, {"c", "d"}, {"alone", "alone"}};
    for (int i = 0; i < 5000; ++i) edges.emplace_back("hub", std::to_string(i));
    Load(*graph, edges, edges.size());
  }

  std::unique_ptr<Graph> graph = NewGraph({.top_capacity = 50});
};

TEST_F(StarAndPath, AutoModeSearchesOnlyWhereThatIsCheap) {
  // The larger of a vertex's hubs need not be read, but the other must.
  Load(*graph, Stars(2, 9000, "big"), 18'000);
  Load(*graph,
       TextEdges{
           {"cheap", "hub"}, {"cheap", "bighub0"}, {"costly", "bighub0"}, {"costly", "bighub1"}});
  const SizeAnswers sizes = *graph->Sizes(Ids{"a", "alone", "cheap", "costly"});
  EXPECT_EQ(sizes.answers[0], (SizeAnswer{1, 3, 3, 3, true}));
  EXPECT_EQ(sizes.answers[1], (SizeAnswer{0, 1, 1, 1, true}));
  EXPECT_EQ(sizes.answers[2], (SizeAnswer{2, 14'004, 14'004, 14'004, true}));
  EXPECT_FALSE(sizes.answers[3]->exact);
  EXPECT_FALSE(graph->Sizes(Ids{"cheap"}, {Mode::kSketch})->answers[0]->exact);
  EXPECT_EQ(sizes.position.sequence, 3);
}

TEST_F(StarAndPath, AnUnknownVertexDoesNotFailTheOthers) {
  const SizeAnswers sizes = *graph->Sizes(Ids{"nobody", "a"});
  EXPECT_FALSE(sizes.answers[0].has_value());
  EXPECT_EQ(sizes.answers[1]->size, 3);
  const std::vector<Graph::IdPair> pairs = {{"a", "nobody"}, {"a", "d"}};
  const JaccardAnswers jaccards = *graph->Jaccards(pairs);
  EXPECT_EQ(jaccards.answers[0], JaccardAnswer{.u_known = true});
  EXPECT_EQ(jaccards.answers[1].jaccard, 0.5);
}

TEST_F(StarAndPath, HMustBeWithinTheCapacity) {
  EXPECT_EQ(graph->Top(50)->vertices.size(), 50);
  EXPECT_TRUE(Fails(graph->Top(51), StatusCode::kInvalidArgument, "capacity, 50, not 51"));
  EXPECT_TRUE(Fails(graph->Top(0), StatusCode::kInvalidArgument, "from 1"));
}

TEST_F(StarAndPath, ARankingSaysWhenTiesOverflowTheHeapUnlessTheGraphIsSmallEnoughToScan) {
  EXPECT_FALSE(graph->Top(5, {.mode = Mode::kExact})->candidates_cut_off);
  Load(*graph, Stars(1, 20'000, "big"));
  graph->Settle();
  for (const Mode mode : {Mode::kExact, Mode::kAuto}) {
    EXPECT_TRUE(graph->Top(5, {mode})->candidates_cut_off);
    EXPECT_FALSE(graph->Top(1, {mode})->candidates_cut_off);
  }
}

TEST_F(StarAndPath, ExactWorkIsRefusedJustAboveItsLimit) {
  // Each leaf reads its own edge and the hub's 5,000.
  const Ids leaves = {"1", "2"};
  EXPECT_OK(graph->Sizes(leaves, {.mode = Mode::kExact, .max_exact_work = 10'002}));
  EXPECT_TRUE(Fails(graph->Sizes(leaves, {.mode = Mode::kExact, .max_exact_work = 10'001}),
                    StatusCode::kResourceExhausted, "10001"));
}

TEST_F(StarAndPath, CancellationStopsALongQuery) {
  const QueryOptions options{.mode = Mode::kExact, .cancelled = [] { return true; }};
  EXPECT_TRUE(Fails(graph->Sizes(Ids(100'000, "hub"), options), StatusCode::kCancelled, ""));
}

TEST(Queries, ASizeIncludesEdgesThatANeighbourHasNotFlushed) {
  // One hub is the anchor, and is never behind. The other has flushed only its first 512 edges.
  TextEdges edges = {{"both", "hub0"}, {"both", "hub1"}};
  for (int leaf = 0; leaf < 70; ++leaf) edges.emplace_back("both", "leaf" + std::to_string(leaf));
  const auto graph = NewGraph({.phi = 1, .k = 0});
  Load(*graph, edges);
  Load(*graph, Stars(2, 1000), 1);
  const auto ask = [&] { return *graph->Sizes(Ids{"both"}, {.mode = Mode::kSketch})->answers[0]; };
  const SizeAnswer lazy = ask();
  EXPECT_NE(StoredSketchOf(*graph, "both"), graph->Sketch("both"));
  EXPECT_GT(lazy.lower, 1800);
  graph->Settle();
  EXPECT_EQ(ask(), lazy);
}

TEST(Queries, DuringIngestSeeEveryAppliedBatchAndNeverGoBack) {
  const TextEdges stream = MessyStream(3000, 30'000, 8);
  const auto graph = NewGraph({.shards = 3, .top_capacity = 50});
  Load(*graph, std::span(stream).first(10));
  const auto watch = [&](const std::stop_token& stop) {
    uint64_t last_size = 0;
    double last_score = 0;
    while (!stop.stop_requested()) {
      const uint64_t applied = graph->position().sequence;
      const SizeAnswers sizes = *graph->Sizes(Ids{stream[0].first}, {.mode = Mode::kExact});
      EXPECT_GE(sizes.position.sequence, applied);
      EXPECT_GE(sizes.answers[0]->size, std::exchange(last_size, sizes.answers[0]->size));
      // Within a large batch, new candidates may wait to be scored. The answer must then say so.
      const Ranking top = *graph->Top(1, {.mode = Mode::kExact});
      EXPECT_TRUE(top.vertices[0].score >= last_score || top.candidates_cut_off);
      last_score = std::max(last_score, top.vertices[0].score);
    }
  };
  const std::array readers = {std::jthread(watch), std::jthread(watch)};
  {
    const std::jthread second([&] { Load(*graph, std::span(stream).last(20'000), 9000); });
    Load(*graph, std::span(stream).first(10'000), 100);
    graph->Settle();
  }
  graph->Settle();
  EXPECT_FALSE(graph->Top(1, {.mode = Mode::kExact})->candidates_cut_off);
  EXPECT_TRUE(IsSettledCopyOf(*graph, Model(false, stream)));
}

}  // namespace
}  // namespace twohop
