#include <gmock/gmock.h>

#include "core/engine/engine.h"
#include "tests/support/shapes.h"
#include "tests/support/status_matchers.h"
#include "tests/support/window_model.h"

namespace twohop {
namespace {

constexpr Window kByEvents{.seconds = 100, .step = 10, .clock = Window::Clock::kEvent};
constexpr Window kByWall{.seconds = 100, .step = 10};

void SetWindow(Graph& graph, const Window& window, int64_t now = 0) {
  EXPECT_OK(graph.Apply({}, {.stamp = {now, now}, .window = window}));
}

EdgeCounts ApplyAt(Graph& graph, int64_t now, std::span<const Change> changes,
                   uint64_t backlog = 0) {
  return graph.Apply(BatchOf(changes), {.stamp = {now, now}, .backlog = backlog}).value();
}

EdgeCounts SeeAt(Graph& graph, int64_t now, const EdgeTimeMap& edges = {}) {
  Changes changes;
  for (const auto& [edge, time] : edges)
    changes.push_back({Change::kInsert, edge.first, edge.second, time});
  return ApplyAt(graph, now, changes);
}

TEST(Windows, InAnyMixOfChangesAndRestartsHoldAFreshLoadOfTheEdgesInside) {
  for (uint64_t seed = 0; seed < WindowSeeds(); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    const GraphOptions options{.directed = seed % 2 == 1,
                               .phi = OneOf({0.0, 0.25, 1.0}, random),
                               .registers = 64,
                               .seed = seed,
                               .shards = std::array{1, 2, 7}[seed % 3],
                               .top_capacity = OneOf({1, 5, 40, 2000}, random)};
    const auto any_window = [&] {
      return Window{OneOf<uint32_t>({60, 250, 600}, random), OneOf<uint32_t>({1, 7, 50}, random),
                    seed % 4 < 2 ? Window::Clock::kWall : Window::Clock::kEvent};
    };
    Changes stream = MessyChanges(OneOf({150, 400, 1500}, random), 8000, seed);
    AddMessyTimes(stream, 1000, 1000, seed);
    auto graph = NewGraph(options);
    const Window first_window = any_window();
    SetWindow(*graph, first_window);
    WindowModel model(options.directed, first_window);
    uint64_t late = 0;
    for (size_t first = 0; first < stream.size(); first += 200) {
      // The wall clock sometimes steps back.
      const auto now =
          static_cast<int64_t>(1000 + (first + 200) / 8 - (random() % 8 == 0 ? 70 : 0));
      const auto part = std::span(stream).subspan(first, 200);
      late += ApplyAt(*graph, now, part, random() % 4 == 0 ? kInBulk : 0).late;
      model.Apply(part, now);
      if (random() % 16 == 0) {
        const Window window = any_window();
        SetWindow(*graph, window);
        model.set_window(window);
      }
      if (random() % 12 == 0) graph = CopyThroughSnapshot(*graph, options);
      ASSERT_EQ(late, model.late());
      ASSERT_EQ(graph->Stats().window.horizon, model.horizon());
      ASSERT_EQ(ExportedTimes(*graph), model.times()) << "at " << first;
      for (int steps = OneOf({0, 0, 1, 6}, random); steps > 0; --steps) graph->SettleSome();
      if (random() % 6 > 0 && first + 200 < stream.size()) continue;
      graph->Settle();
      ASSERT_TRUE(IsSettledCopyOf(*graph, model.AsModel())) << "at " << first;
    }
    EXPECT_GT(model.horizon(), 1000);
  }
}

TEST(Windows, ExpireAnEdgeUnlessItIsSeenAgainAndAVertexWithItsLastEdge) {
  const auto graph = NewGraph({});
  SetWindow(*graph, kByWall);
  SeeAt(*graph, 1000, {{{"a", "b"}, kNoTime}, {{"b", "c"}, 995}, {{"x", "x"}, 1000}});
  EXPECT_EQ(SeeAt(*graph, 1050, {{{"b", "a"}, kNoTime}, {{"c", "d"}, 949}}),
            (EdgeCounts{.duplicates = 1, .late = 1}));
  EXPECT_EQ(SeeAt(*graph, 1099), EdgeCounts());
  EXPECT_EQ(SeeAt(*graph, 1100), (EdgeCounts{.expired = 1, .expired_vertices = 1}));
  EXPECT_EQ(SeeAt(*graph, 1110), (EdgeCounts{.expired_vertices = 1}));
  EXPECT_EQ(ExportedTimes(*graph), (EdgeTimeMap{{{"a", "b"}, 1050}}));
  EXPECT_EQ(SeeAt(*graph, 1160), (EdgeCounts{.expired = 1, .expired_vertices = 2}));
  EXPECT_EQ(graph->Stats().vertices, 0);
}

TEST(Windows, DoNotGoBackWithTheWallClockNorDateNewEdgesByIt) {
  const auto graph = NewGraph({});
  SetWindow(*graph, kByWall, 1000);
  EXPECT_EQ(SeeAt(*graph, 500, {{{"a", "b"}, kNoTime}, {{"c", "d"}, 500}}),
            (EdgeCounts{.inserted = 1, .late = 1}));
  EXPECT_EQ(graph->Stats().window, (WindowState{kByWall, 1000, 900}));
  EXPECT_EQ(ExportedTimes(*graph), (EdgeTimeMap{{{"a", "b"}, 1000}}));
}

TEST(Windows, GoBackOnARewindWhichAlsoMendsTimesFromTheFuture) {
  constexpr int64_t kNextYear = 32'000'000;
  const auto graph = NewGraph({.shards = 2});
  SetWindow(*graph, kByWall, kNextYear);
  SeeAt(*graph, kNextYear, {{{"a", "b"}, kNoTime}});
  ASSERT_OK(graph->Apply({}, {.stamp = {.arrival = 1000, .tick = 1000, .rewinds = true}}));
  EXPECT_EQ(SeeAt(*graph, 1010, {{{"c", "d"}, 1005}}), (EdgeCounts{.inserted = 1}));
  EXPECT_EQ(ExportedTimes(*graph), (EdgeTimeMap{{{"a", "b"}, 1000}, {{"c", "d"}, 1005}}));
  EXPECT_EQ(SeeAt(*graph, 1110).expired, 2);
}

// Inserts a-b, b-c, c-d and so on at these times, long afterwards.
EdgeCounts Replay(Graph& graph, std::initializer_list<int64_t> times, char first = 'a') {
  Changes changes;
  for (const int64_t time : times) {
    const std::string source(1, first);
    changes.push_back({Change::kInsert, source, std::string(1, ++first), time});
  }
  return ApplyAt(graph, 1'000'000, changes);
}

TEST(Windows, AreNotEmptiedByEdgesFromTheFuture) {
  const auto graph = NewGraph({});
  SetWindow(*graph, kByEvents);
  SeeAt(*graph, 1005, {{{"a", "b"}, 1000}, {{"c", "d"}, 9000}, {{"e", "f"}, 9000}});
  EXPECT_EQ(graph->Stats().window, (WindowState{kByEvents, 1005, 900}));
  EXPECT_EQ(graph->Stats().edges, 3);
}

TEST(Windows, AreNotEmptiedByOneMistypedTimeWhereverItStands) {
  for (const auto& times : {std::initializer_list<int64_t>{9000, 1000, 1001, 1002},
                            {1000, 9000, 1001, 1002},
                            {1000, 1001, 9000, 1002},
                            {1000, 1001, 1002, 9000}}) {
    const auto graph = NewGraph({});
    SetWindow(*graph, kByEvents);
    EXPECT_EQ(Replay(*graph, times), (EdgeCounts{.inserted = 4, .ahead = 1}));
    EXPECT_EQ(Replay(*graph, times).expired, 0) << "sending it again changes nothing";
    EXPECT_EQ(graph->Stats().window.horizon, 900);
  }
}

TEST(Windows, FollowAGapInTheDataOnceAnotherEdgeAgreesEvenAfterASnapshot) {
  auto graph = NewGraph({});
  SetWindow(*graph, kByEvents);
  Replay(*graph, {1000, 1001, 9000});
  graph = CopyThroughSnapshot(*graph, {});
  EXPECT_EQ(ApplyAt(*graph, 1'000'000, Changes{{Change::kInsert, "d", "c", 9000}}).expired, 0);
  EXPECT_EQ(Replay(*graph, {9000}, 'x').expired, 2);
  EXPECT_EQ(Replay(*graph, {20'000, 20'001}, 'p'),
            (EdgeCounts{.inserted = 2, .expired = 2, .expired_vertices = 4}));
}

TEST(Windows, GiveAnEdgeWithNoTimeThatOfTheEventClockEvenBeforeItStarts) {
  const auto graph = NewGraph({.shards = 2});
  SetWindow(*graph, kByEvents);
  Replay(*graph, {kNoTime, 1000, 1010, kNoTime, 1020});
  EXPECT_EQ(ExportedTimes(*graph), (EdgeTimeMap{{{"a", "b"}, 1010},
                                                {{"b", "c"}, 1000},
                                                {{"c", "d"}, 1010},
                                                {{"d", "e"}, 1010},
                                                {{"e", "f"}, 1020}}));
}

TEST(Windows, TakeAllTheEdgesOfAnotherProducersMessageAsOneWitness) {
  const auto graph = NewGraph({});
  SetWindow(*graph, kByEvents);
  Replay(*graph, {1000, 1001});
  for (const uint64_t message : {1, 2}) {
    const EdgeBatch batch = BatchOf(TextEdges{{"p", "q"}, {"r", "s"}});
    const BatchHeader header{.stamp = {.arrival = 9000, .message = message}};
    EXPECT_EQ(graph->Apply(batch, header)->expired, message == 1 ? 0 : 2);
  }
}

TEST(Windows, DateTheEdgesOfAnEarlierGraphFromWhenTheyAreAddedAndCostNothingOnceGone) {
  const auto graph = NewGraph({.directed = true, .sketch_direction = Direction::kIn});
  SeeAt(*graph, 5, {{{"a", "b"}, 1}, {{"x", "x"}, 1}});
  const uint64_t bytes = graph->Stats().shards[0].bytes;
  SetWindow(*graph, kByWall, 1000);
  SeeAt(*graph, 1020, {{{"b", "a"}, 1010}});
  const EdgeTimeMap times = {{{"a", "b"}, 1000}, {{"b", "a"}, 1010}, {{"x", "x"}, 1000}};
  EXPECT_EQ(ExportedTimes(*CopyThroughSnapshot(*graph, {.directed = true, .shards = 3})), times);
  EXPECT_EQ(ExportedTimes(*CopyThroughSnapshot(*graph, graph->options())), times);
  EXPECT_GT(graph->Stats().shards[0].bytes, bytes);

  SetWindow(*graph, {});
  EXPECT_EQ(SeeAt(*graph, 9000), EdgeCounts());
  EXPECT_EQ(graph->Stats().edges, 2);
  EXPECT_EQ(graph->Stats().shards[0].bytes, bytes);
}

TEST(Windows, LeaveTheRowsOfExpiredVerticesToNewOnesUnlessMostHaveGone) {
  const auto graph = NewGraph({});
  SetWindow(*graph, kByWall);
  Changes stream = InsertionsOf(Ring(30'000));
  for (size_t i = 0; i < stream.size(); ++i)
    stream[i].time = 950 + static_cast<int64_t>(i / 10'000 * 20);
  ApplyAt(*graph, 1000, stream);
  for (const auto& [now, rows] : {std::pair(1060, 30'000), {1080, 10'001}}) {
    EXPECT_EQ(SeeAt(*graph, now).expired, 10'000);
    graph->Settle();
    EXPECT_EQ(Engine::Of(*graph).growth_bound().vertex_limit(), rows);
    EXPECT_FALSE(Engine::Of(*graph).growth_bound().awaits_compaction());
  }
}

TEST(Windows, KeepTheirTimesWhenMostEdgesExpireAndTheRestAreRenumbered) {
  for (const bool directed : {false, true}) {
    const auto graph = NewGraph({.directed = directed, .shards = 2});
    SetWindow(*graph, kByWall);
    Changes stream = InsertionsOf(MessyStream(20'000, 40'000, 1));
    for (size_t i = 0; i < stream.size(); ++i)
      stream[i].time = i < 38'000 ? 950 : 990 + static_cast<int64_t>(i % 9);
    WindowModel model(directed, kByWall);
    ApplyAt(*graph, 1000, stream);
    model.Apply(stream, 1000);
    const uint64_t bytes = graph->Stats().shards[0].bytes;
    SeeAt(*graph, 1080);
    model.Apply({}, 1080);
    graph->Settle();
    EXPECT_LT(graph->Stats().shards[0].bytes, bytes / 2);
    EXPECT_EQ(ExportedTimes(*graph), model.times());
    EXPECT_TRUE(IsSettledCopyOf(*graph, model.AsModel()));
    SeeAt(*graph, 1200);
    EXPECT_EQ(graph->Stats().vertices, 0);
  }
}

}  // namespace
}  // namespace twohop
