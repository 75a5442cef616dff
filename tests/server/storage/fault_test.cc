// A power cut, a failed call or a full disk, at every step of logging, snapshotting and recovery.

#include <optional>
#include <random>

#include <gtest/gtest.h>

#include "server/storage/files.h"
#include "tests/server/stored_graph.h"

namespace twohop {
namespace {

using Fault = MemoryDirectory::Fault;

// Runs a fixed script of restarts (R), snapshots (S) and commits of one or two batches on a
// directory, and remembers which batches were acknowledged. Commits between B and E come during a
// snapshot.
class Scenario {
 public:
  explicit Scenario(Directory& directory) : directory_(&directory) {}

  void Run() {
    for (const char step : std::string_view("R12S1RB21E1SRB2E1")) {
      if (step == 'R' || !stored_) Restart();
      if (!stored_ || step == 'R') continue;
      if (step == 'E') {
        Snapshotter::StepToEnd(*stored_->snapshots);
        continue;
      }
      if (broken_ && !stored_->log->Repair().ok()) continue;
      history_.resize(acknowledged_);
      broken_ = false;
      if (step == 'S' || step == 'B') {
        broken_ = !stored_->log->StartSegment().ok();
        if (!broken_) stored_->snapshots->Start(nullptr);
        if (step == 'S') Snapshotter::StepToEnd(*stored_->snapshots);
      } else {
        Commit(step - '0');
      }
    }
  }

  // Whether the files hold every acknowledged batch, and beyond those only some whose commit
  // failed.
  testing::AssertionResult IsKeptIn(const MemoryDirectory::Files& files) const {
    MemoryDirectory directory(files);
    const absl::StatusOr<StoredGraph> stored = StoredGraph::Open(directory);
    if (!stored.ok()) return testing::AssertionFailure() << stored.status();
    if (stored->sequence() < acknowledged_)
      return testing::AssertionFailure() << "batches were lost";
    return stored->IsPrefixOf(history_);
  }

  size_t acknowledged() const { return acknowledged_; }

 private:
  void Restart() {
    stored_.reset();
    absl::StatusOr<StoredGraph> stored = StoredGraph::Open(*directory_);
    if (!stored.ok()) return;
    stored_ = *std::move(stored);
    broken_ = !stored_->log->opening_failure().ok();
    EXPECT_GE(stored_->sequence(), acknowledged_);
    acknowledged_ = stored_->sequence();  // Queries can see these now.
  }

  void Commit(size_t count) {
    const auto group = std::span(batches_).subspan(next_, count);
    next_ += count;
    history_.insert(history_.end(), group.begin(), group.end());
    broken_ = !stored_->Commit(group).ok();
    if (!broken_) acknowledged_ = history_.size();
    if (!broken_ && count == 2) broken_ = !stored_->log->SyncMarker().ok();
  }

  Directory* directory_;
  const std::vector<Changes> batches_ = SmallBatches(11, 4, /*erasing=*/true);
  size_t next_ = 0;
  std::optional<StoredGraph> stored_;
  bool broken_ = false;
  std::vector<Changes> history_;
  size_t acknowledged_ = 0;
};

class FaultAtEveryStep : public testing::TestWithParam<Fault> {};

TEST_P(FaultAtEveryStep, LosesNoAcknowledgedBatchAndNeverBlocksTheNextStart) {
  std::mt19937_64 random(1);
  for (uint64_t step = 0;; ++step) {
    MemoryDirectory directory;
    directory.Inject(GetParam(), step);
    Scenario scenario(directory);
    scenario.Run();
    ASSERT_TRUE(scenario.IsKeptIn(directory.files())) << "killed after a fault at step " << step;
    for (int cut = 0; cut < 4; ++cut) {
      ASSERT_TRUE(scenario.IsKeptIn(directory.AfterPowerCut(random))) << "fault at step " << step;
    }
    if (GetParam() == Fault::kFailOnce) {
      ASSERT_GE(scenario.acknowledged(), 9) << "no way back from step " << step;
    }
    if (directory.fault_was_reached()) continue;
    EXPECT_EQ(scenario.acknowledged(), 11);
    EXPECT_GT(step, 150);
    break;
  }
}

INSTANTIATE_TEST_SUITE_P(Storage, FaultAtEveryStep,
                         testing::Values(Fault::kFailAfter, Fault::kFailOnce, Fault::kFull));

TEST(PowerCut, AtEveryStepOfRecoveringFromAnotherLosesNothing) {
  std::mt19937_64 random(2);
  for (uint64_t first = 20; first < 150; first += 7) {
    MemoryDirectory directory;
    directory.Inject(Fault::kFailAfter, first);
    Scenario scenario(directory);
    scenario.Run();
    const MemoryDirectory::Files torn = directory.AfterPowerCut(random);
    for (uint64_t second = 0;; ++second) {
      MemoryDirectory recovering(torn);
      recovering.Inject(Fault::kFailAfter, second);
      const bool started = StoredGraph::Open(recovering).ok();
      ASSERT_TRUE(scenario.IsKeptIn(recovering.AfterPowerCut(random))) << first << " " << second;
      if (started) break;
    }
  }
}

bool Mentions(const MemoryDirectory::Files& files, const std::string& id) {
  return std::ranges::any_of(
      files, [&](const auto& file) { return file.second.find(id) != std::string::npos; });
}

TEST(ADeletedVertex, IsInNoFileAfterTheNextSnapshotWhereverThePowerIsCut) {
  const std::vector<Changes> batches = {
      {{Change::kInsert, "private", "a"}},
      {{Change::kInsert, "private", "b"}},
      {{Change::kDeleteVertex, "private"}, {Change::kDeleteVertex, "secret"}}};
  std::mt19937_64 random(3);
  for (uint64_t step = 0;; ++step) {
    MemoryDirectory directory;
    const StoredGraph stored = StoredGraph::Open(directory).value();
    ASSERT_OK(stored.Commit(std::span(batches).first(1)));
    ASSERT_OK(stored.Snapshot());
    ASSERT_OK(stored.Commit(std::span(batches).subspan(1)));
    ASSERT_TRUE(Mentions(directory.files(), "private") && Mentions(directory.files(), "secret"));
    directory.Inject(Fault::kFailAfter, step);
    const bool saved = stored.Snapshot().ok();

    MemoryDirectory after(directory.AfterPowerCut(random));
    if (!saved) {
      const StoredGraph again = StoredGraph::Open(after).value();
      ASSERT_EQ(again.sequence(), 3);
      ASSERT_OK(again.Snapshot());
    }
    ASSERT_FALSE(Mentions(after.files(), "private") || Mentions(after.files(), "secret")) << step;
    ASSERT_TRUE(StoredGraph::Open(after)->IsPrefixOf(batches));
    if (saved) break;
  }
}

TEST(ADeletedVertex, ThatWentDuringASnapshotIsInNoFileAfterTheNextEvenAcrossARestart) {
  const std::vector<Changes> batches = {{{Change::kInsert, "private", "a"}},
                                        {{Change::kDeleteVertex, "private"}}};
  for (const bool restart : {false, true}) {
    MemoryDirectory directory;
    StoredGraph stored = StoredGraph::Open(directory).value();
    ASSERT_OK(stored.Commit(std::span(batches).first(1)));
    ASSERT_OK(stored.log->StartSegment());
    stored.snapshots->Start(nullptr);
    ASSERT_OK(stored.Commit(std::span(batches).last(1)));
    Snapshotter::StepToEnd(*stored.snapshots);
    ASSERT_TRUE(directory.files().contains(SnapshotName(2)));

    if (restart) stored = StoredGraph::Open(directory).value();
    EXPECT_FALSE(stored.snapshots->IsCurrent());
    ASSERT_OK(stored.Snapshot());
    EXPECT_TRUE(stored.snapshots->IsCurrent());
    EXPECT_FALSE(Mentions(directory.files(), "private"));
    EXPECT_TRUE(StoredGraph::Open(directory)->IsPrefixOf(batches));
  }
}

}  // namespace
}  // namespace twohop
