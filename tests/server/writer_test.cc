#include "server/write/writer.h"

#include <atomic>
#include <future>

#include <gmock/gmock.h>

#include "tests/server/stored_graph.h"
#include "tests/support/waiting.h"

namespace twohop {
namespace {

bool Never() { return false; }

// A log whose appends wait to be let through.
class GatedLog : public Log {
 public:
  absl::Status Append(std::span<const std::string_view> requests) override {
    ++appends;
    open.wait();
    groups.push_back(requests.size());
    return absl::OkStatus();
  }
  absl::Status Repair() override { return absl::OkStatus(); }
  bool WantsSnapshot() const override { return false; }
  absl::Status Cut() override { return absl::OkStatus(); }
  absl::StatusOr<SnapshotFile> SaveSnapshot(const Graph& /*graph*/) override {
    return SnapshotFile{};
  }
  bool HasSnapshotOf(const Graph& /*graph*/) const override { return true; }

  std::promise<void> gate;
  std::shared_future<void> open = gate.get_future();
  std::atomic<int> appends = 0;
  std::vector<size_t> groups;
};

class Writing : public testing::Test {
 protected:
  WriteObserver observer;
  MemoryDirectory directory;
  const std::vector<Changes> batches = SmallBatches(8, 50);
};

TEST_F(Writing, ShowsAndAcknowledgesNothingBeforeItIsLoggedAndCommitsInGroups) {
  const auto graph = NewGraph({});
  GatedLog log;
  Writer writer(*graph, &log, observer, {});
  std::vector<uint64_t> acknowledged;
  for (const Changes& batch : batches) {
    EXPECT_OK(writer.Submit(RequestOf(batch), [&](const auto& done) {
      acknowledged.push_back(done->position.sequence);
    }));
    EXPECT_TRUE(Eventually([&] { return log.appends == 1; }));
  }
  EXPECT_EQ(graph->Stats().vertices, 0);
  EXPECT_TRUE(Fails(writer.Settle([] { return true; }), absl::StatusCode::kCancelled, ""));
  log.gate.set_value();
  writer.Close();
  EXPECT_THAT(acknowledged, testing::ElementsAre(1, 2, 3, 4, 5, 6, 7, 8));
  EXPECT_THAT(log.groups, testing::ElementsAre(1, 7));
  EXPECT_TRUE(Fails(writer.Apply(""), absl::StatusCode::kUnavailable, "stopping"));
}

TEST_F(Writing, SettlesWhenIdleUnlessToldNotTo) {
  const auto idle = NewGraph({});
  const auto asked = NewGraph({});
  Writer idle_writer(*idle, nullptr, observer, {});
  Writer asked_writer(*asked, nullptr, observer, {.idle_settle = false});
  for (const Changes& batch : batches) {
    ASSERT_OK(asked_writer.Apply(RequestOf(batch)));
    ASSERT_OK(idle_writer.Apply(RequestOf(batch)));
  }
  EXPECT_TRUE(Eventually([&] { return idle->position().settled; }));
  EXPECT_FALSE(asked->position().settled);
  EXPECT_TRUE(asked_writer.Settle(Never)->settled);
}

TEST_F(Writing, OnAFaultyDiskIsRefusedUntilThatIsPutRight) {
  for (const auto& [fault, code] :
       {std::pair(MemoryDirectory::Fault::kFull, absl::StatusCode::kResourceExhausted),
        {MemoryDirectory::Fault::kFailAfter, absl::StatusCode::kUnavailable}}) {
    MemoryDirectory disk;
    const StoredGraph stored = StoredGraph::Open(disk).value();
    std::vector<bool> health;
    Writer writer(*stored.graph, stored.log.get(), observer,
                  {.on_writable = [&](bool writable) { health.push_back(writable); },
                   .repair_interval = std::chrono::milliseconds(1)});
    ASSERT_OK(writer.Apply(RequestOf(batches[0])));
    disk.Inject(fault, 0);
    EXPECT_TRUE(Fails(writer.Apply(RequestOf(batches[5])), code, "cannot write"));
    EXPECT_TRUE(Fails(writer.Snapshot(Never), code, "cannot write"));
    EXPECT_OK(writer.Settle(Never));
    EXPECT_EQ(stored.sequence(), 1);

    disk.Heal();
    ASSERT_TRUE(Eventually([&] { return writer.writable(); }));
    ASSERT_OK(writer.Apply(RequestOf(batches[1])));
    writer.Close();
    EXPECT_THAT(health, testing::ElementsAre(false, true));
    const StoredGraph reopened = StoredGraph::Open(disk).value();
    EXPECT_EQ(reopened.sequence(), 2);
    EXPECT_TRUE(reopened.IsPrefixOf(batches));
  }
}

TEST_F(Writing, TheSameEdgesForEverTakesBoundedDiskSpace) {
  const StoredGraph stored = StoredGraph::Open(directory, SmallGraph(), 1000).value();
  Writer writer(*stored.graph, stored.log.get(), observer, {});
  size_t most_bytes = 0;
  for (int i = 0; i < 500; ++i) {
    ASSERT_OK(writer.Apply(RequestOf(batches[0])));
    size_t bytes = 0;
    for (const auto& [name, contents] : directory.files()) bytes += contents.size();
    most_bytes = std::max(most_bytes, bytes);
  }
  // The head, three snapshots while one is being written, and a stretch of log after each.
  const size_t stretch = writer.Snapshot(Never)->bytes + 2 * RequestOf(batches[0]).size();
  EXPECT_LT(most_bytes, 4200 + 6 * stretch);
  EXPECT_GT(500 * RequestOf(batches[0]).size(), 10 * most_bytes);
}

TEST_F(Writing, EndsWithASnapshotOnlyIfThereIsSomethingNew) {
  for (const bool something_new : {true, false}) {
    const StoredGraph stored = StoredGraph::Open(directory).value();
    Writer writer(*stored.graph, stored.log.get(), observer, {});
    if (something_new) {
      ASSERT_OK(writer.Apply(RequestOf(batches[0])));
    }
    writer.Close();
    EXPECT_EQ(stored.log->HasSnapshotOf(*stored.graph), !something_new);
    EXPECT_OK(writer.SaveLastSnapshot());
    EXPECT_TRUE(stored.log->HasSnapshotOf(*stored.graph));
  }
}

TEST(Admission, AdmitsUpToTheQueuesLimitAndMakesTheNextByteWait) {
  Admission admission({.max_queued_bytes = 100});
  ASSERT_OK(admission.Acquire({.queued_bytes = 60}));
  ASSERT_OK(admission.Acquire({.queued_bytes = 40}));
  auto waiting =
      std::async(std::launch::async, [&] { return admission.Acquire({.queued_bytes = 1}); });
  EXPECT_EQ(waiting.wait_for(std::chrono::milliseconds(50)), std::future_status::timeout);
  EXPECT_EQ(admission.queued_bytes(), 100);
  admission.Release({.queued_bytes = 40});
  EXPECT_OK(waiting.get());
  admission.Release({.queued_bytes = 61});
  EXPECT_OK(admission.Acquire({.queued_bytes = 5000}));
}

TEST(Admission, RefusesJustAboveNineTenthsOfTheMemory) {
  Admission admission({.max_memory = 1000, .memory_in_use = [] { return 800; }});
  EXPECT_TRUE(
      Fails(admission.Acquire({1, 101}), absl::StatusCode::kResourceExhausted, "--max-memory"));
  ASSERT_OK(admission.Acquire({1, 100}));
  // What is queued may need less than it claimed, so the next one waits to see.
  auto waiting = std::async(std::launch::async, [&] { return admission.Acquire({1, 1}); });
  EXPECT_EQ(waiting.wait_for(std::chrono::milliseconds(50)), std::future_status::timeout);
  admission.Release({1, 100});
  EXPECT_OK(waiting.get());
}

}  // namespace
}  // namespace twohop
