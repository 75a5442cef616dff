#include <gmock/gmock.h>

#include "common/bytes.h"
#include "server/storage/logged_batch.h"
#include "tests/server/write/windowed_log.h"

namespace twohop {
namespace {

// The model is told only the true time and the right rows. The daemon also gets mistyped rows, a
// clock that jumps, and power cuts after which its flags are left out, or give another length.
class SeededWindow : public testing::TestWithParam<uint64_t> {
 protected:
  static constexpr int64_t kStart = kToday - 3 * kYear;

  void Restart() {
    const MemoryDirectory::Files left = daemon->directory.AfterPowerCut(random);
    WindowFlags flags;
    if (random() % 2 == 0) flags.seconds = window.seconds = OneOf<uint32_t>({60, 250, 600}, random);
    const EdgeTimeMap before = daemon->times();
    daemon.emplace(left, flags, time, options);
    if (!daemon->started.ok()) {
      EXPECT_EQ(daemon->times(), before);
      daemon.emplace(left, flags, time,
                     WindowedLog::Options{true, options.directed, options.snapshot_log_bytes});
      EXPECT_LT(daemon->times().size(), before.size()) << "it needed no --allow-loss";
    }
    ASSERT_OK(daemon->started);
    model.set_window(window);
  }

  void Send(Changes part) {
    model.Apply(part, time.now);
    if (by_events && random() % 3 == 0) {
      const auto place = static_cast<ptrdiff_t>(1 + random() % (part.size() - 10));
      part.insert(part.begin() + place, {Change::kInsert, "mistyped", "row", kStart + kYear});
    }
    daemon->Tick();
    ASSERT_OK(daemon->Send(part));
  }

  void ExpectTheModel() {
    EdgeTimeMap times = daemon->times();
    times.erase({"mistyped", "row"});
    for (const auto& [edge, seen] : model.times()) ASSERT_GE(times[edge], seen) << "it went early";
    // A clock that steps back lets late edges in for a while.
    if (!steps_back) {
      ASSERT_EQ(times, model.times());
    } else if (time.error >= 0) {
      for (const auto& [edge, seen] : times)
        ASSERT_GT(seen, time.now - window.seconds - window.step);
    }
  }

  std::mt19937_64 random{GetParam()};
  const bool by_events = GetParam() % 3 == 0;
  const bool steps_back = GetParam() % 3 == 1;
  const WindowedLog::Options options{.directed = GetParam() % 2 == 1, .snapshot_log_bytes = 8000};
  Window window{250, 7, by_events ? Window::Clock::kEvent : Window::Clock::kWall};
  TestTime time{by_events ? kToday : kStart};
  WindowModel model{options.directed, window};
  std::optional<WindowedLog> daemon{std::in_place, MemoryDirectory::Files(), FlagsFor(window), time,
                                    options};
};

TEST_P(SeededWindow, LetsNoEdgeGoEarlyThroughWrongRowsClockJumpsAndRestarts) {
  Changes stream = MessyChanges(400, 6000, GetParam());
  AddMessyTimes(stream, 1000, 750, GetParam());
  for (Change& change : stream) change.time += change.time != kNoTime ? kStart - 1000 : 0;
  for (size_t first = 0; first < stream.size(); first += 100) {
    SCOPED_TRACE(first);
    time.now += 12 + static_cast<int64_t>(first / 100 % 2);
    // A jump lasts for a batch or two.
    if (first > 0 && first % 200 == 0) {
      time.error = time.error != 0 ? 0 : OneOf<int64_t>({0, 3000, kYear}, random);
      if (steps_back && random() % 2 == 0) time.error = -time.error;
    }
    const auto part = std::span(stream).subspan(first, 100);
    ASSERT_NO_FATAL_FAILURE(Send({part.begin(), part.end()}));
    ASSERT_NO_FATAL_FAILURE(ExpectTheModel());
    if (time.error != 0 || random() % 5 > 0) continue;
    ASSERT_NO_FATAL_FAILURE(Restart());
    ASSERT_NO_FATAL_FAILURE(ExpectTheModel());
    TextEdges edges;
    for (const auto& entry : daemon->times()) edges.push_back(entry.first);
    daemon->stored.graph->Settle();
    ASSERT_TRUE(IsSettledCopyOf(*daemon->stored.graph, Model(options.directed, edges)));
  }
  EXPECT_GT(model.horizon(), kStart);
}

INSTANTIATE_TEST_SUITE_P(StoredWindows, SeededWindow, testing::Range(uint64_t{0}, WindowSeeds()));

// A slice of the snapshot is read after each batch, while edges expire and their numbers are
// reused.
TEST(StoredWindows, ComeWholeOutOfASnapshotThatWasTakenWhileTheySlid) {
  for (uint64_t seed = 0; seed < 4; ++seed) {
    const RecoveryOptions options{
        .graph = {.directed = seed % 2 == 1, .registers = 64, .shards = 2}};
    const Window window{400, 10, seed < 2 ? Window::Clock::kWall : Window::Clock::kEvent};
    MemoryDirectory directory;
    const StoredGraph stored = StoredGraph::Open(directory, options).value();
    Changes stream = MessyChanges(20'000, 60'000, seed);
    AddMessyTimes(stream, 1000, 600, seed);
    size_t sent = 0;
    const auto send = [&](size_t count) {
      const EdgeBatch batch = BatchOf(std::span(stream).subspan(sent, count));
      const std::optional<Window> start = sent == 0 ? std::optional(window) : std::nullopt;
      sent += count;
      const int64_t now = 1000 + static_cast<int64_t>(sent / 100);
      stored.Apply(batch, {.stamp = {now, now}, .window = start});
    };
    send(42'000);
    stored.snapshots->Start(nullptr);
    const uint64_t expired = stored.graph->Stats().edge_counts.expired_vertices;
    while (stored.snapshots->Step() == Snapshotter::Progress::kWorking && sent < stream.size())
      send(1000);
    Snapshotter::StepToEnd(*stored.snapshots);
    ASSERT_GT(stored.graph->Stats().edge_counts.expired_vertices, expired);

    MemoryDirectory::Files files = directory.files();
    std::erase_if(files, [](const auto& file) { return !file.first.starts_with("snapshot"); });
    MemoryDirectory backup(files);
    const StoredGraph restored = StoredGraph::Open(backup, options).value();
    EXPECT_EQ(restored.graph->Stats().window, stored.graph->Stats().window);
    EXPECT_EQ(restored.graph->Stats().vertices, stored.graph->Stats().vertices);
    EXPECT_EQ(ExportedTimes(*restored.graph), ExportedTimes(*stored.graph)) << "seed " << seed;
  }
}

TEST(StoredWindows, ExpireByTheWallClockWhileNothingArrivesAndForgetTheIdsOnASnapshot) {
  TestTime time{kToday};
  WindowedLog daemon({}, FlagsFor(kWallWindow), time);
  ASSERT_OK(daemon.See("alice@example.org", "b"));
  ASSERT_OK(daemon.path.Snapshot(Never));
  const uint64_t sequence = daemon.stored.sequence();
  time.now += 9;
  daemon.Tick();
  EXPECT_EQ(daemon.stored.sequence(), sequence) << "no step has passed";
  time.now += 101;
  daemon.Tick();
  EXPECT_EQ(daemon.stored.graph->Stats().vertices, 0);

  const MemoryDirectory::Files killed = daemon.directory.files();
  ASSERT_OK(daemon.path.Snapshot(Never));
  for (const auto& [name, bytes] : daemon.directory.files())
    EXPECT_THAT(bytes, testing::Not(testing::HasSubstr("alice"))) << name;
  time.now = kToday;
  EXPECT_EQ(WindowedLog(killed, {.seconds = 1000}, time).times(), EdgeTimeMap())
      << "neither a longer window nor an earlier clock brings it back";
}

TEST(StoredWindows, ExpireOnAFullDisk) {
  TestTime time{kToday};
  WindowedLog daemon({}, FlagsFor(kWallWindow), time);
  ASSERT_OK(daemon.See("a", "b"));
  daemon.directory.Inject(MemoryDirectory::Fault::kFull, 0);
  time.now += 110;
  daemon.Tick();
  EXPECT_EQ(daemon.times(), EdgeTimeMap());
  EXPECT_EQ(WindowedLog(daemon.directory.files(), {}, time).times(), EdgeTimeMap());
}

TEST(Clear, FreesAFullDiskEachTime) {
  const TestTime time{kToday};
  WindowedLog daemon({}, FlagsFor(kWallWindow), time);
  daemon.directory.set_capacity(200'000);
  for (int round = 0; round < 3; ++round) {
    int edges = 0;
    while (daemon.See(std::string(1000, 'a'), std::to_string(edges)).ok()) ++edges;
    EXPECT_GT(edges, 50);
    ASSERT_FALSE(daemon.log.CheckWritable().ok());
    EXPECT_EQ(daemon.path.Clear(Never).value().counts.edges_of_deleted_vertices, edges);
  }
  ASSERT_OK(daemon.See("a", "b"));
  const WindowedLog restarted(daemon.directory.files(), {}, time);
  EXPECT_EQ(restarted.times(), (EdgeTimeMap{{{"a", "b"}, kToday}}));
}

TEST(StoredWindows, RefuseTimesFromTheFuture) {
  const TestTime time{kToday};
  WindowedLog daemon({}, FlagsFor(kEventWindow), time);
  ASSERT_OK(daemon.See("a", "b", 1000));
  EXPECT_TRUE(Fails(daemon.See("c", "d", kToday + 86'401), absl::StatusCode::kInvalidArgument,
                    "2027-01-16T08:00:01Z, is more than a day after"));
  EXPECT_TRUE(Fails(daemon.See("c", "d", 1000 * kToday), absl::StatusCode::kInvalidArgument,
                    "seconds since 1970"));
  EXPECT_EQ(daemon.See("c", "d", -5)->counts.late, 1);
  EXPECT_EQ(daemon.times(), (EdgeTimeMap{{{"a", "b"}, 1000}}));
}

TEST(StoredWindows, AreKeptUnlessAFlagChangesThemAndLoseNothingUnlessAllowed) {
  TestTime time{kToday};
  std::optional<WindowedLog> daemon(std::in_place, MemoryDirectory::Files(), FlagsFor(kWallWindow),
                                    time);
  const auto restart = [&](const WindowFlags& flags, bool allow_loss = false) {
    return daemon
        .emplace(MemoryDirectory::Files(daemon->directory.files()), flags, time,
                 WindowedLog::Options{allow_loss})
        .started;
  };
  const auto is_refused = [&](const WindowFlags& flags, const std::string& text) {
    return Fails(restart(flags), absl::StatusCode::kFailedPrecondition, text);
  };
  EXPECT_EQ(daemon->See("a", "b", 1000)->counts.late, 1);
  ASSERT_OK(restart({.clock = Window::Clock::kEvent}));
  EXPECT_EQ(daemon->See("a", "b", 1000)->counts.inserted, 1);
  EXPECT_TRUE(is_refused({.clock = Window::Clock::kWall}, "expire 1 of its 1 edges"));
  EXPECT_TRUE(is_refused({.seconds = 0}, "--window none would forget the times of 1 of"));
  ASSERT_OK(restart({}));
  EXPECT_EQ(daemon->state().window, kEventWindow);
  EXPECT_EQ(daemon->times(), (EdgeTimeMap{{{"a", "b"}, 1000}}));

  ASSERT_OK(restart({.seconds = 0}, /*allow_loss=*/true));
  EXPECT_EQ(daemon->See("c", "d", 5)->counts.inserted, 1);
  ASSERT_OK(restart(FlagsFor(kWallWindow)));
  time.now += 50;
  ASSERT_OK(restart({.seconds = 60}));
  ASSERT_OK(daemon->See("e", "f"));
  EXPECT_EQ(daemon->times(),
            (EdgeTimeMap{{{"a", "b"}, kToday}, {{"c", "d"}, kToday}, {{"e", "f"}, kToday + 50}}));
  EXPECT_TRUE(is_refused({.seconds = 20}, "expire 2 of its 3 edges"));
  ASSERT_OK(restart({.seconds = 20}, /*allow_loss=*/true));
  EXPECT_EQ(daemon->times().size(), 1);
}

TEST(WindowFlags, KeepAStepThatWasChosenAndScaleOneThatWasNot) {
  EXPECT_EQ(WindowFlags{.seconds = 9000}.Over({1000, 7}).value(), (Window{9000, 7}));
  EXPECT_EQ(WindowFlags{.seconds = 9000}.Over({1000, 10}).value(), (Window{9000, 90}));
  EXPECT_EQ(WindowFlags{.step = 5}.Over(kEventWindow).value(),
            (Window{100, 5, Window::Clock::kEvent}));
  EXPECT_TRUE(Fails(WindowFlags{.step = 5}.Over({}), absl::StatusCode::kInvalidArgument, "needs"));
}

// Format 3 let one edge move an event clock, and dated an edge with no time from its arrival.
TEST(StoredWindows, ReplayALogOfFormat3ByItsOwnRules) {
  const auto graph = NewGraph({});
  const auto replay = [&](const Changes& changes) {
    std::string bytes = RequestOf(changes) + "\x7a\x04";
    Put(uint32_t{9000}, bytes);
    const LoggedBatch logged = DecodeLoggedBatch(bytes).value();
    return graph->Apply(logged.batch, logged.header);
  };
  ASSERT_OK(graph->Apply({}, {.window = kEventWindow}));
  ASSERT_OK(replay({{Change::kInsert, "a", "b", 1000}}));
  EXPECT_EQ(replay({{Change::kInsert, "c", "d", 5000}})->expired, 1);
  EXPECT_EQ(replay({{Change::kInsert, "e", "f"}})->expired, 1);
  EXPECT_EQ(ExportedTimes(*graph), (EdgeTimeMap{{{"e", "f"}, 9000}}));
}

TEST(StoredWindows, OpenWholeFromTheFixtureOfFormat3) {
  constexpr int64_t kStart = 1'700'000'000;
  MemoryDirectory directory(FilesIn("tests/fixtures/format-3-window/data"));
  const StoredGraph stored = StoredGraph::Open(directory).value();
  EXPECT_EQ(stored.graph->Stats().window,
            (WindowState{{60, 10, Window::Clock::kEvent}, kStart + 135, kStart + 70}));
  EXPECT_EQ(stored.graph->Stats().vertices, 6);
  EXPECT_EQ(ExportedTimes(*stored.graph), (EdgeTimeMap{{{"ada", "ada"}, kStart + 70},
                                                       {{"8", "grace"}, kStart + 115},
                                                       {{"7", "ada"}, kStart + 120},
                                                       {{"9", "grace"}, kStart + 125},
                                                       {{"10", "9"}, kStart + 135}}));
}

TEST(StoredWindows, OpenWholeFromTheFixtureOfFormat4) {
  constexpr int64_t kStart = 1'700'000'000;
  for (const char* lost : {"nothing", "snapshot-", "copy-"}) {
    MemoryDirectory::Files files = FilesIn("tests/fixtures/format-4-window/data");
    std::erase_if(files, [&](const auto& file) { return file.first.starts_with(lost); });
    MemoryDirectory directory(files);
    const StoredGraph stored = StoredGraph::Open(directory).value();
    EXPECT_EQ(stored.graph->options().sketch_direction, Direction::kIn);
    EXPECT_EQ(stored.graph->Stats().window.window, (Window{60, 10, Window::Clock::kEvent}));
    EXPECT_EQ(ExportedTimes(*stored.graph), (EdgeTimeMap{{{"ada", "7"}, kStart + 500},
                                                         {{"7", "grace"}, kStart + 510},
                                                         {{"8", "8"}, kStart + 510},
                                                         {{"9", "ada"}, kStart + 9000}}));
  }
}

TEST(StoredWindows, TakeNoStampFromAClient) {
  std::string request;
  AppendStamp({.stamp = {kToday, kToday}, .window = kEventWindow}, request);
  EXPECT_EQ(DecodeLoggedBatch(request)->header.window, kEventWindow);
  const TestTime time{0};
  EXPECT_TRUE(Fails(WindowedLog({}, {}, time).path.Apply([&] { return request; }, Never),
                    absl::StatusCode::kInvalidArgument, "does not know field 14"));
}

}  // namespace
}  // namespace twohop
