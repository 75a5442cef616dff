#include <gmock/gmock.h>

#include "server/storage/local_log.h"
#include "server/storage/logged_batch.h"
#include "server/write/write_path.h"
#include "tests/server/stored_graph.h"
#include "tests/support/files.h"
#include "tests/support/window_model.h"

namespace twohop {
namespace {

// A daemon's write path on a local log, with a clock that the test sets.
struct WindowedLog : WriteObserver {
  WindowedLog(const MemoryDirectory::Files& files, const Window& window,
              const std::atomic<int64_t>& now, bool directed = false,
              uint64_t snapshot_log_bytes = UINT64_MAX)
      : directory(files),
        stored(StoredGraph::Open(directory,
                                 {.graph = {.directed = directed, .registers = 64, .shards = 2}},
                                 snapshot_log_bytes)
                   .value()),
        path({&applier, &log, this, &memory, stored.snapshots.get()}, UINT64_MAX,
             {window, [&now] { return now.load(); }}) {
    EXPECT_OK(path.ChangeWindow(Never));
    EXPECT_OK(path.Tick(Never));
  }

  static bool Never() { return false; }
  absl::StatusOr<Acknowledgement> Send(std::span<const Change> changes) {
    return path.Apply([&] { return RequestOf(changes); }, Never);
  }
  absl::StatusOr<Acknowledgement> See(const std::string& u, const std::string& v,
                                      int64_t time = kNoTime) {
    return Send(Changes{{Change::kInsert, u, v, time}});
  }
  EdgeTimeMap times() const { return ExportedTimes(*stored.graph); }

  MemoryDirectory directory;
  StoredGraph stored;
  Applier applier{*stored.graph, /*idle_settle=*/false, stored.snapshots.get()};
  LocalLog log{std::move(*stored.log), applier, *stored.snapshots, *this, [](bool /*writable*/) {}};
  MemoryBudget memory{MemoryBudget::Options()};
  WritePath path;
};

constexpr Window kWallWindow{.seconds = 100, .step = 10};
constexpr Window kEventWindow{.seconds = 100, .step = 10, .clock = Window::Clock::kEvent};
constexpr int64_t kToday = 1'800'000'000;

TEST(StoredWindows, HoldAFreshLoadOfTheEdgesInsideThroughPowerCutsAndChangesOfLength) {
  for (uint64_t seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    const bool directed = seed % 2 == 1;
    Window window{250, 7, seed % 4 < 2 ? Window::Clock::kWall : Window::Clock::kEvent};
    Changes stream = MessyChanges(400, 6000, seed);
    AddMessyTimes(stream, 1000, 750, seed);
    std::atomic<int64_t> now = 1000;
    WindowModel model(directed, window);
    model.Apply({}, now);
    std::optional<WindowedLog> daemon(std::in_place, MemoryDirectory::Files(), window, now,
                                      directed, 8000);
    for (size_t first = 0; first < stream.size(); first += 100) {
      now = static_cast<int64_t>(1000 + (first + 100) / 8 - (random() % 8 == 0 ? 70 : 0));
      const auto part = std::span(stream).subspan(first, 100);
      ASSERT_OK(daemon->Send(part));
      model.Apply(part, now);
      if (random() % 8 == 0) {
        const MemoryDirectory::Files left = daemon->directory.AfterPowerCut(random);
        window.seconds = OneOf<uint32_t>({250, 250, 60, 600}, random);
        daemon.emplace(left, window, now, directed, 8000);
        model.set_window(window);
        daemon->stored.graph->Settle();
        ASSERT_TRUE(IsSettledCopyOf(*daemon->stored.graph, model.AsModel())) << "at " << first;
      }
      ASSERT_EQ(daemon->stored.graph->Stats().window.horizon, model.horizon());
      ASSERT_EQ(daemon->times(), model.times()) << "at " << first;
    }
  }
}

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
      EdgeBatch batch = BatchOf(std::span(stream).subspan(sent, count));
      if (sent == 0) batch.set_window(window);
      sent += count;
      batch.set_arrival(1000 + static_cast<int64_t>(sent / 100));
      stored.Apply(batch);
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
  std::atomic<int64_t> now = kToday;
  WindowedLog daemon({}, kWallWindow, now);
  ASSERT_OK(daemon.See("alice@example.org", "b"));
  ASSERT_OK(daemon.path.Snapshot(WindowedLog::Never));
  const uint64_t sequence = daemon.stored.sequence();
  now += 9;
  ASSERT_OK(daemon.path.Tick(WindowedLog::Never));
  EXPECT_EQ(daemon.stored.sequence(), sequence) << "no step has passed";
  now += 101;
  ASSERT_OK(daemon.path.Tick(WindowedLog::Never));
  EXPECT_EQ(daemon.stored.graph->Stats().vertices, 0);

  const MemoryDirectory::Files killed = daemon.directory.files();
  ASSERT_OK(daemon.path.Snapshot(WindowedLog::Never));
  for (const auto& [name, bytes] : daemon.directory.files())
    EXPECT_THAT(bytes, testing::Not(testing::HasSubstr("alice"))) << name;
  now = kToday;
  EXPECT_EQ(WindowedLog(killed, {.seconds = 1000, .step = 10}, now).times(), EdgeTimeMap())
      << "neither a longer window nor an earlier clock brings it back";
}

TEST(StoredWindows, RefuseTimesThatWouldEmptyTheGraph) {
  const std::atomic<int64_t> now = kToday;
  WindowedLog daemon({}, kEventWindow, now);
  ASSERT_OK(daemon.See("a", "b", 1000));
  EXPECT_TRUE(Fails(daemon.See("c", "d", kToday + 86'401), absl::StatusCode::kInvalidArgument,
                    "2027-01-16T08:00:01Z, is more than a day after"));
  EXPECT_TRUE(Fails(daemon.See("c", "d", 1000 * kToday), absl::StatusCode::kInvalidArgument,
                    "seconds since 1970"));
  EXPECT_TRUE(Fails(daemon.See("c", "d"), absl::StatusCode::kFailedPrecondition, "give it a time"));
  EXPECT_EQ(daemon.See("c", "d", -5)->counts.late, 1);
  EXPECT_EQ(daemon.times(), (EdgeTimeMap{{{"a", "b"}, 1000}}));
}

TEST(StoredWindows, CanBeAddedChangedAndRemovedOnARestart) {
  std::atomic<int64_t> now = kToday;
  std::optional<WindowedLog> daemon(std::in_place, MemoryDirectory::Files(), kWallWindow, now);
  const auto restart = [&](const Window& window) {
    daemon.emplace(MemoryDirectory::Files(daemon->directory.files()), window, now);
  };
  EXPECT_EQ(daemon->See("a", "b", 1000)->counts.late, 1);
  restart(kEventWindow);
  EXPECT_EQ(daemon->See("a", "b", 1000)->counts.inserted, 1);
  restart({});
  EXPECT_EQ(daemon->See("c", "d", 5)->counts.inserted, 1);
  now += 5000;
  restart(kWallWindow);
  now += 50;
  restart(kWallWindow);
  EXPECT_EQ(daemon->times(),
            (EdgeTimeMap{{{"a", "b"}, kToday + 5000}, {{"c", "d"}, kToday + 5000}}));
  restart({.seconds = 20, .step = 1});
  EXPECT_EQ(daemon->stored.graph->Stats().vertices, 0);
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

TEST(StoredWindows, TakeNoStampFromAClient) {
  EdgeBatch batch;
  batch.set_arrival(kToday);
  batch.set_window(kEventWindow);
  std::string request;
  AppendStamp(batch, request);
  EXPECT_EQ(DecodeLoggedBatch(request)->window(), kEventWindow);
  const std::atomic<int64_t> now = 0;
  EXPECT_TRUE(
      Fails(WindowedLog({}, {}, now).path.Apply([&] { return request; }, WindowedLog::Never),
            absl::StatusCode::kInvalidArgument, "does not know field 15"));
}

}  // namespace
}  // namespace twohop
