#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <random>
#include <thread>

#include <absl/container/flat_hash_set.h>
#include <gmock/gmock.h>

#include "tests/support/running_daemon.h"

namespace twohop {
namespace {

class Durability : public testing::Test {
 protected:
  const TempDir temp;
  const std::filesystem::path data = temp.path() / "data";
};

// A client with a stream of insertions and deletions, among vertices whose ids start with its name.
class KilledWriter {
 public:
  KilledWriter(char name, size_t changes)
      : name_(name), changes_(MessyChanges(changes / 8, changes, name)) {
    for (Change& change : changes_) {
      change.u.insert(0, 1, name);
      change.v.insert(0, 1, name);
    }
  }

  // Sends several batches at a time until the daemon dies.
  void Write(const RunningDaemon& daemon, std::atomic<size_t>& batches) {
    RawIngest ingest(daemon);
    sent_ = acknowledged_ = kept_;
    for (v1::IngestResponse response; acknowledged_ < changes_.size(); ++batches) {
      for (; sent_ < std::min(changes_.size(), acknowledged_ + 8 * kBatch); sent_ += kBatch) {
        ingest.stream->Write(IngestRequestOf(BatchAt(sent_)));
      }
      if (!ingest.stream->Read(&response)) return;
      acknowledged_ += kBatch;
    }
  }

  // Whether its part of the graph is that of all acknowledged batches, and perhaps of some more
  // that were sent. It goes on from there.
  bool IsKeptIn(const absl::flat_hash_set<TextEdge>& exported) {
    const size_t own =
        std::ranges::count(exported, name_, [](const TextEdge& edge) { return edge.first[0]; });
    const auto is_exported = [&](const TextEdge& edge) { return exported.contains(edge); };
    for (;; kept_ += kBatch) {
      if (kept_ >= acknowledged_ && survivors_.size() == own &&
          std::ranges::all_of(survivors_.AsEdges(), is_exported)) {
        return true;
      }
      if (kept_ == sent_) return false;
      survivors_.Apply(BatchAt(kept_));
    }
  }

  TextEdges KeptEdges() const { return survivors_.AsEdges(); }

 private:
  static constexpr size_t kBatch = 10;

  std::span<const Change> BatchAt(size_t first) const {
    return std::span(changes_).subspan(first, kBatch);
  }

  char name_;
  Changes changes_;
  size_t sent_ = 0;
  size_t acknowledged_ = 0;
  size_t kept_ = 0;
  Survivors survivors_{/*directed=*/true};
};

// With a self-loop for each vertex.
absl::flat_hash_set<TextEdge> ExportedEdges(const Client& client) {
  absl::flat_hash_set<TextEdge> edges;
  EXPECT_OK(client.Export([&](const v1::EdgeBatch& batch) {
    for (int i = 0; i < batch.sources_size(); ++i) {
      edges.emplace(batch.sources(i), batch.targets(i));
      edges.emplace(batch.sources(i), batch.sources(i));
      edges.emplace(batch.targets(i), batch.targets(i));
    }
    return absl::OkStatus();
  }));
  return edges;
}

// scripts/crash-test runs many more rounds.
TEST_F(Durability, KillingTheDaemonUnderConcurrentWritersLosesNoAcknowledgedChange) {
  const char* wanted = secure_getenv("TWOHOP_CRASH_ROUNDS");
  const size_t rounds = wanted != nullptr ? std::stoul(wanted) : 6;
  const size_t share = 1000 * (rounds + 5);
  std::array writers = {KilledWriter('a', share), KilledWriter('b', share),
                        KilledWriter('c', share)};

  std::mt19937_64 random(1);
  RunningDaemon daemon({"--data-dir", data, "--directed", "--snapshot-log-bytes=4K"});
  for (size_t round = 0; round < rounds; ++round) {
    {
      std::atomic<size_t> batches = 0;
      std::vector<std::jthread> threads;
      threads.reserve(4);
      for (KilledWriter& writer : writers)
        threads.emplace_back([&] { writer.Write(daemon, batches); });
      const size_t fatal_batch = 1 + random() % 100;
      EXPECT_TRUE(Eventually([&] { return batches >= fatal_batch; }));
      if (round % 3 == 1)
        threads.emplace_back([&] { daemon.NewClient().Snapshot().IgnoreError(); });
      std::this_thread::sleep_for(std::chrono::microseconds(random() % 5000));
      ASSERT_EQ(daemon.Stop(SIGKILL), 128 + SIGKILL);
    }
    if (round % 3 == 2) {
      daemon.Launch();  // This one dies as it recovers.
      daemon.Stop(SIGKILL);
    }
    daemon.Launch();
    daemon.AwaitServing();
    const absl::flat_hash_set<TextEdge> exported = ExportedEdges(daemon.NewClient());
    for (KilledWriter& writer : writers)
      ASSERT_TRUE(writer.IsKeptIn(exported)) << "round " << round;
  }
  TextEdges kept;
  for (const KilledWriter& writer : writers)
    std::ranges::copy(writer.KeptEdges(), std::back_inserter(kept));
  EXPECT_TRUE(AnswersAsFor(daemon.NewClient(), kept));
}

TEST_F(Durability, IngestContinuesAcrossRestarts) {
  RunningDaemon daemon({"--data-dir", data});
  const TextEdges edges = MessyStream(1000, 9000, 2);
  const std::string text = TsvOf(edges);
  Process ingest(daemon.CliCommand({"--json", "ingest", "-"}));
  ingest.WriteInput(text.substr(0, 30'000));
  ASSERT_TRUE(Eventually([&] { return daemon.NewClient().Stats()->edges() > 0; }));
  size_t written = 30'000;
  for (const int signal : {SIGKILL, SIGTERM}) {
    daemon.Stop(signal);
    ingest.WriteInput(text.substr(std::exchange(written, written + 30'000), 30'000));
    daemon.Launch();
    daemon.AwaitServing();
    const uint64_t before = daemon.NewClient().Stats()->header().sequence();
    ingest.WriteInput(text.substr(std::exchange(written, written + 100), 100));
    ASSERT_TRUE(
        Eventually([&] { return daemon.NewClient().Stats()->header().sequence() > before; }));
  }
  ingest.WriteInput(text.substr(written));
  EXPECT_EQ(ingest.Wait(), 0) << ingest.err();
  EXPECT_THAT(ingest.out(), testing::HasSubstr(R"("read":9000,)"));
  EXPECT_TRUE(AnswersAsFor(daemon.NewClient(), edges));
}

TEST_F(Durability, IngestFailsIfTheDaemonComesBackEmptyOrNotAtAll) {
  for (const bool comes_back : {true, false}) {
    RunningDaemon daemon;
    const std::chrono::milliseconds retry_for(comes_back ? 60'000 : 100);
    Ingester ingester = daemon.NewClient({.retry_for = retry_for}).Ingest().value();
    ASSERT_OK(ingester.Add("a", "b"));
    ASSERT_OK(ingester.Flush());
    ASSERT_TRUE(Eventually([&] { return ingester.totals().inserted == 1; }));
    daemon.Stop(SIGKILL);
    if (comes_back) daemon.Launch();
    ASSERT_OK(ingester.Add("c", "d"));
    EXPECT_EQ(ingester.Finish().code(),
              comes_back ? absl::StatusCode::kDataLoss : absl::StatusCode::kUnavailable);
  }
}

TEST_F(Durability, SettlingNoticesADaemonThatCameBackEmptyAfterTheLastAcknowledgement) {
  RunningDaemon daemon;
  Ingester ingester = daemon.NewClient().Ingest().value();
  ASSERT_OK(ingester.Add("a", "b"));
  ASSERT_OK(ingester.Finish());
  daemon.Stop(SIGKILL);
  daemon.Launch();
  daemon.AwaitServing();
  EXPECT_TRUE(Fails(ingester.Settle(), absl::StatusCode::kDataLoss, "came back without"));
}

TEST_F(Durability, HealthIsNotServingDuringRecoveryWhichNeedsNoLogAfterACleanStop) {
  RunningDaemon daemon({"--data-dir", data});
  const TextEdges edges = MessyStream(300, 2000, 3);
  ASSERT_OK(SendAll(daemon.NewClient(), edges));
  ASSERT_EQ(daemon.Stop(SIGTERM), 0);

  // A lease holds up the daemon's attempt to open the file.
  std::signal(SIGIO, SIG_IGN);
  const int head = open((data / "head").c_str(), O_RDONLY | O_CLOEXEC);
  ASSERT_EQ(fcntl(head, F_SETLEASE, F_RDLCK), 0);
  daemon.Launch();
  const Client client = daemon.NewClient();
  EXPECT_FALSE(*client.Healthy());
  EXPECT_TRUE(Fails(client.Stats(), absl::StatusCode::kUnavailable, "recovering"));
  EXPECT_EQ(daemon.Metrics().at("twohop_ready"), 0);
  close(head);

  daemon.AwaitServing();
  EXPECT_TRUE(*client.Healthy());
  EXPECT_THAT(daemon.process().err(), testing::HasSubstr("loading "));
  EXPECT_THAT(daemon.process().err(), testing::Not(testing::HasSubstr("replaying ")));
  EXPECT_TRUE(AnswersAsFor(client, edges));
}

TEST_F(Durability, AFullDiskRefusesWritesAndShowsItWhileQueriesGoOn) {
  const RunningDaemon daemon({"--data-dir", data});
  const Client client = daemon.NewClient();
  const TextEdges edges = MessyStream(3000, 10'000, 4);
  ASSERT_OK(SendAll(client, std::span(edges).first(100)));

  rlimit limit{50'000, RLIM_INFINITY};
  ASSERT_EQ(prlimit(daemon.process().pid(), RLIMIT_FSIZE, &limit, nullptr), 0);
  EXPECT_TRUE(Fails(SendAll(client, edges), absl::StatusCode::kResourceExhausted, "cannot write"));
  EXPECT_FALSE(*client.Healthy());
  EXPECT_TRUE(*client.Healthy("twohop.v1.GraphService"));
  EXPECT_EQ(daemon.Metrics().at("twohop_storage_writable"), 0);
  EXPECT_TRUE(AnswersAsFor(client, std::span(edges).first(100)));

  limit.rlim_cur = RLIM_INFINITY;
  ASSERT_EQ(prlimit(daemon.process().pid(), RLIMIT_FSIZE, &limit, nullptr), 0);
  ASSERT_TRUE(Eventually([&] { return *client.Healthy(); }));
  ASSERT_OK(SendAll(client, edges));
  EXPECT_TRUE(AnswersAsFor(client, edges));
}

TEST_F(Durability, AFullDiskDoesNotKeepTheDaemonFromStarting) {
  ASSERT_OK(SendAll(RunningDaemon({"--data-dir", data}).NewClient(), TextEdges{{"a", "b"}}));
  // The daemon inherits the limit, which is too low for the file `head`.
  rlimit limit{4000, RLIM_INFINITY};
  ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &limit), 0);
  const RunningDaemon daemon({"--data-dir", data});
  limit.rlim_cur = RLIM_INFINITY;
  ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &limit), 0);
  ASSERT_FALSE(HasFailure());
  const Client client = daemon.NewClient();
  EXPECT_TRUE(AnswersAsFor(client, TextEdges{{"a", "b"}}));
  EXPECT_FALSE(*client.Healthy());
  EXPECT_TRUE(Fails(SendAll(client, TextEdges{{"x", "y"}}), absl::StatusCode::kResourceExhausted,
                    "cannot write"));

  ASSERT_EQ(prlimit(daemon.process().pid(), RLIMIT_FSIZE, &limit, nullptr), 0);
  ASSERT_TRUE(Eventually([&] { return *client.Healthy(); }));
  ASSERT_OK(SendAll(client, TextEdges{{"b", "c"}}));
  EXPECT_TRUE(AnswersAsFor(client, TextEdges{{"a", "b"}, {"b", "c"}}));
}

TEST_F(Durability, ASecondDaemonIsKeptOutAndDamageStopsStartUpUntilSalvaged) {
  const Arguments second = {kDaemonProgram, "--data-dir", data, "--listen=127.0.0.1:0",
                            "--metrics-listen=127.0.0.1:0"};
  RunningDaemon daemon({"--data-dir", data});
  EXPECT_THAT(RunToEnd(second).err, testing::HasSubstr("in use by another daemon"));
  ASSERT_OK(SendAll(daemon.NewClient(), TextEdges{{"a", "b"}}));
  ASSERT_OK(SendAll(daemon.NewClient(), TextEdges{{"c", "d"}}));
  daemon.Stop(SIGKILL);

  const std::filesystem::path log = data / "log-00000000000000000000";
  std::filesystem::resize_file(log, std::filesystem::file_size(log) - 1);
  const Outcome refused = RunToEnd(second);
  EXPECT_EQ(refused.code, 1);
  EXPECT_THAT(refused.err, testing::HasSubstr(log.string() + ", offset 96: "));
  const RunningDaemon salvaged({"--data-dir", data, "--salvage"});
  EXPECT_TRUE(AnswersAsFor(salvaged.NewClient(), TextEdges{{"a", "b"}}));
}

TEST_F(Durability, ACopyOfASnapshotIsABackup) {
  const RunningDaemon daemon({"--data-dir", data, "--seed=3"});
  const TextEdges edges = MessyStream(300, 2000, 5);
  ASSERT_OK(SendAll(daemon.NewClient(), edges));
  const std::string file = daemon.NewClient().Snapshot()->file();
  const TempDir restored;
  std::filesystem::copy(data / file, restored.path());
  EXPECT_TRUE(AnswersAsFor(RunningDaemon({"--data-dir", restored.path()}).NewClient(), edges));
}

}  // namespace
}  // namespace twohop
