// Random shapes, deletions, snapshots, crashes and exact queries against a small --max-memory.

#include <atomic>
#include <csignal>
#include <thread>

#include "common/mutex.h"
#include "tests/end_to_end/memory/memory_support.h"
#include "tests/end_to_end/memory/piece.h"

namespace twohop {
namespace {

constexpr uint64_t kLimitMiB = 96;

// A sum of these does not depend on the order of the edges, or of their ends.
uint64_t Fingerprint(const std::string& u, const std::string& v) {
  return (std::hash<std::string>()(u) | 1) * (std::hash<std::string>()(v) | 1);
}

class RandomMix : public testing::TestWithParam<uint64_t> {
 protected:
  static Arguments Flags(const TempDir& directory) {
    Arguments flags = LimitedTo(kLimitMiB, directory);
    flags.emplace_back(GetParam() % 3 == 2 ? "--directed" : "--directed=false");
    flags.emplace_back("--snapshot-log-bytes=16M");
    return flags;
  }

  // Returns whether the daemon took all of it.
  bool InsertPiece() {
    const auto shape = static_cast<Piece::Shape>(random() % Piece::kShapes);
    Piece& piece = pieces.emplace_back(pieces.size(), shape, 500'000, random);
    MutexLock lock(mutex);
    asked_about.insert(asked_about.end(), {piece.Id(0), piece.Id(1)});
    lock.Unlock();
    Ingester ingester = client.Ingest({random() % 2 == 0 ? piece.edges.size() : 0}).value();
    for (const auto& [u, v] : piece.edges) {
      if (!ingester.Add(piece.Id(u), piece.Id(v)).ok()) break;
    }
    const absl::Status status = ingester.Finish();
    EXPECT_TRUE(status.ok() || IsRefusedForMemory(status)) << status;
    piece.KeepFirst(ingester.totals().inserted);
    return status.ok();
  }

  // Deletes about `tenths` tenths of the piece's vertices, or of its edges.
  void Delete(Piece& piece, uint64_t tenths, bool vertices) {
    Ingester ingester = client.Ingest().value();
    for (uint32_t v = 0; vertices && v < piece.present.size(); ++v) {
      if (!piece.present[v] || random() % 10 >= tenths) continue;
      piece.present[v] = false;
      ASSERT_OK(ingester.DeleteVertex(piece.Id(v)));
    }
    std::erase_if(piece.edges, [&](const Piece::Edge& edge) {
      if (vertices) return !piece.present[edge.first] || !piece.present[edge.second];
      return random() % 10 < tenths &&
             ingester.Delete(piece.Id(edge.first), piece.Id(edge.second)).ok();
    });
    ASSERT_OK(ingester.Finish());
  }

  void CrashAndRestart() {
    EXPECT_LT(daemon.process().PeakBytes(), kLimitMiB * kMiB);
    daemon.Stop(SIGKILL);
    daemon.Launch();
    daemon.AwaitServing();
    client = daemon.NewClient();
  }

  // The pages of the program that queries and snapshots have run stay resident, whatever the graph
  // frees. So this daemon runs them too, on a graph that is too small to leave anything behind.
  static uint64_t RoomOfANewDaemon() {
    const TempDir directory;
    const RunningDaemon fresh(Flags(directory));
    const Client user = fresh.NewClient();
    EXPECT_OK(SendAll(user, TextEdges{{"a", "b"}, {"b", "c"}}));
    for (uint64_t kind = 0; kind < 5; ++kind) EXPECT_OK(AskExactly(user, "a", kind));
    EXPECT_OK(user.Export([](const auto& /*page*/) { return absl::OkStatus(); }));
    EXPECT_OK(user.Clear());
    return FillWithDisjointEdges(user);
  }

  void KeepAsking(const std::stop_token& stop, uint64_t seed) {
    std::mt19937_64 choices(seed);
    for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(20))) {
      MutexLock lock(mutex);
      const std::string id = asked_about[choices() % asked_about.size()];
      lock.Unlock();
      const absl::Status status = AskExactly(impatient, id, choices() % 5);
      answered += status.ok() ? 1 : 0;
      EXPECT_TRUE(status.ok() || absl::IsDeadlineExceeded(status) || absl::IsUnavailable(status) ||
                  IsRefusedForMemory(status))
          << status;
    }
  }

  void ExpectWhatWasAcknowledged() {
    uint64_t vertices = 0;
    uint64_t difference = 0;
    for (const Piece& piece : pieces) {
      vertices += std::ranges::count(piece.present, true);
      for (const auto& [u, v] : piece.edges) difference += Fingerprint(piece.Id(u), piece.Id(v));
    }
    EXPECT_OK(client.Export([&](const v1::EdgeBatch& edges) {
      for (int i = 0; i < edges.sources_size(); ++i) {
        if (edges.sources(i) != edges.targets(i))
          difference -= Fingerprint(edges.sources(i), edges.targets(i));
      }
      return absl::OkStatus();
    }));
    EXPECT_EQ(difference, 0);
    EXPECT_EQ(client.Stats()->vertices(), vertices);
  }

  std::mt19937_64 random{GetParam()};
  const TempDir data;
  RunningDaemon daemon{Flags(data)};
  Client client = daemon.NewClient();
  const Client impatient = daemon.NewClient({.timeout = std::chrono::milliseconds(150)});
  std::vector<Piece> pieces;
  Mutex mutex;
  Arguments asked_about ABSL_GUARDED_BY(mutex) = {"nobody"};
  std::atomic<int> answered = 0;
};

TEST_P(RandomMix, StaysUnderTheLimitLosesNothingAndFreesItsMemory) {
  std::vector<std::jthread> askers(3);
  for (std::jthread& asker : askers)
    asker = std::jthread([this, seed = random()](const auto& stop) { KeepAsking(stop, seed); });
  for (int round = 0; round < 3 && !HasFailure(); ++round) {
    while (InsertPiece()) ASSERT_LT(daemon.process().PeakBytes(), kLimitMiB * kMiB);
    std::jthread snapshot;
    if (random() % 2 == 0) snapshot = std::jthread([&] { EXPECT_OK(client.Snapshot()); });
    for (Piece& piece : pieces) {
      const uint64_t tenths = random() % 11;
      Delete(piece, tenths, /*vertices=*/random() % 3 > 0);
    }
    InsertPiece();
    snapshot = {};
    if (random() % 3 == 0) {
      ASSERT_NO_FATAL_FAILURE(CrashAndRestart());
    }
  }
  askers.clear();
  EXPECT_GT(answered, 0);
  ExpectWhatWasAcknowledged();

  if (GetParam() % 2 == 0) {
    for (Piece& piece : pieces) Delete(piece, 10, /*vertices=*/true);
  } else {
    ASSERT_OK(client.Clear());
  }
  const uint64_t refilled = FillWithDisjointEdges(client);
  const uint64_t peak = daemon.process().PeakBytes();
  ASSERT_NO_FATAL_FAILURE(CrashAndRestart());
  EXPECT_EQ(client.Stats()->edges(), refilled);
  EXPECT_LT(daemon.process().PeakBytes(), kLimitMiB * kMiB);

  const uint64_t when_new = RoomOfANewDaemon();
  EXPECT_GE(refilled, when_new * 9 / 10);
  RecordProperty("peak_kib", static_cast<int>(peak >> 10));
  RecordProperty("refilled_per_thousand", static_cast<int>(1000 * refilled / when_new));
}

INSTANTIATE_TEST_SUITE_P(MemoryLimit, RandomMix, testing::Range(uint64_t{0}, MemorySeeds(2)));

}  // namespace
}  // namespace twohop
