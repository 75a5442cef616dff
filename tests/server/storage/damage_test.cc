#include <random>

#include <gtest/gtest.h>

#include "common/bytes.h"
#include "server/storage/files.h"
#include "tests/server/stored_graph.h"

namespace twohop {
namespace {

// Two snapshots, the log between them, and the log after.
class Damage : public testing::Test {
 protected:
  void SetUp() override {
    MemoryDirectory directory;
    const StoredGraph stored = StoredGraph::Open(directory).value();
    for (size_t i = 0; i < batches.size(); ++i) {
      ASSERT_OK(stored.Commit({&batches[i], 1}));
      if (i == 0 || i == 2) {
        ASSERT_OK(stored.Snapshot());
      }
    }
    files = directory.files();
    graph_id = stored.graph_id;
  }

  static RecoveryOptions Salvaging() {
    RecoveryOptions options = SmallGraph();
    options.salvage = true;
    return options;
  }

  // Returns whether start-up was refused. It also checks that a wrong graph is never loaded.
  bool IsRefused(const MemoryDirectory::Files& damaged, const std::string& name) const {
    MemoryDirectory directory(damaged);
    const absl::StatusOr<StoredGraph> stored = StoredGraph::Open(directory);
    if (stored.ok()) {
      EXPECT_EQ(stored->sequence(), batches.size());
      EXPECT_TRUE(stored->IsPrefixOf(batches));
      return false;
    }
    EXPECT_TRUE(Fails(stored, absl::StatusCode::kDataLoss,
                      "data/" + name + (damaged.contains(name) ? ", offset " : " is missing")));
    EXPECT_EQ(directory.files(), damaged);
    EXPECT_TRUE(StoredGraph::Open(directory, Salvaging()).value().IsPrefixOf(batches));
    return true;
  }

  const std::vector<Changes> batches = SmallBatches(5, 3);
  MemoryDirectory::Files files;
  uint64_t graph_id = 0;
};

TEST_F(Damage, ToAnyByteOfAnyFileIsRecoveredFromOrRefused) {
  ASSERT_EQ(files.size(), 5);
  for (const auto& [name, bytes] : files) {
    // The log after the newest snapshot is the only copy of its batches.
    const bool vital = name == SegmentName(3);
    for (size_t offset = 0; offset < bytes.size() && !HasFailure(); ++offset) {
      if (name == kMarkerName && offset % 4096 > 100) continue;  // Padding.
      SCOPED_TRACE(name + " at " + std::to_string(offset));
      MemoryDirectory::Files damaged = files;
      damaged[name][offset] = static_cast<char>(bytes[offset] ^ (1 << (offset % 8)));
      EXPECT_EQ(IsRefused(damaged, name), vital);
      damaged[name] = bytes.substr(0, offset);
      EXPECT_EQ(IsRefused(damaged, name), vital || (name == kMarkerName && offset < 64));
    }
  }
}

TEST_F(Damage, ByTheLossOfAnyFileIsRecoveredFromOrRefused) {
  for (const auto& [name, bytes] : files) {
    MemoryDirectory::Files damaged = files;
    damaged.erase(name);
    EXPECT_EQ(IsRefused(damaged, name), name == SegmentName(3) || name == kMarkerName) << name;
  }
}

TEST(DamageAfterErasingAnId, ToAnyOneFileIsSurvivedAndThenToTheSnapshotAgain) {
  const std::vector<Changes> batches = SmallBatches(4, 3, /*erasing=*/true);
  MemoryDirectory directory;
  const StoredGraph stored = StoredGraph::Open(directory).value();
  ASSERT_OK(stored.Commit(batches));
  ASSERT_OK(stored.Snapshot());
  ASSERT_FALSE(directory.files().contains(SegmentName(0)));
  for (const auto& [name, bytes] : directory.files()) {
    for (const size_t offset : {size_t{20}, bytes.size() - 1}) {
      MemoryDirectory::Files files = directory.files();
      for (int round = 0; round < 2; ++round) {
        files.at(round == 0 ? name : SnapshotName(4))[round == 0 ? offset : 99] ^= 1;
        MemoryDirectory damaged(files);
        const absl::StatusOr<StoredGraph> opened = StoredGraph::Open(damaged);
        ASSERT_OK(opened) << name;
        EXPECT_EQ(opened->sequence(), 4);
        EXPECT_TRUE(opened->IsPrefixOf(batches));
        files = damaged.files();
        // Only a file that is read can be found damaged, and so be made again.
        if (name == CopyName(4)) break;
      }
    }
  }
  ASSERT_OK(stored.Commit(SmallBatches(1, 3)));
  ASSERT_OK(stored.Snapshot());
  EXPECT_FALSE(directory.files().contains(CopyName(4))) << "the next snapshot has a fallback";
}

TEST_F(Damage, ToBothSnapshotsIsRefused) {
  files[SnapshotName(1)][100] ^= 1;
  files[SnapshotName(3)][100] ^= 1;
  EXPECT_TRUE(IsRefused(files, SnapshotName(3)));
}

TEST_F(Damage, ToTheNewestSnapshotIsQuarantined) {
  files[SnapshotName(3)][100] ^= 1;
  MemoryDirectory directory(files);
  ASSERT_OK(StoredGraph::Open(directory));
  EXPECT_EQ(directory.files()[SnapshotName(3) + ".damaged-1"], files[SnapshotName(3)]);
  EXPECT_FALSE(directory.files().contains(SnapshotName(3)));
}

TEST_F(Damage, PastTheLastAcknowledgedBatchIsATornTailAndIsCutOff) {
  const std::string whole = files[SegmentName(3)];
  files[SegmentName(3)] += "half a record, or more";
  MemoryDirectory directory(files);
  EXPECT_EQ(StoredGraph::Open(directory)->sequence(), 5);
  EXPECT_EQ(directory.files()[SegmentName(3)], whole);
}

TEST_F(Damage, IsSalvagedToTheIntactPrefixEvenThroughPowerCuts) {
  files[SegmentName(3)].back() ^= 1;
  std::mt19937_64 random(3);
  for (uint64_t step = 0;; ++step) {
    MemoryDirectory directory(files);
    directory.Inject(MemoryDirectory::Fault::kFailAfter, step);
    const absl::StatusOr<StoredGraph> salvaged = StoredGraph::Open(directory, Salvaging());
    MemoryDirectory after(directory.AfterPowerCut(random));
    const absl::StatusOr<StoredGraph> again =
        StoredGraph::Open(after, salvaged.ok() ? SmallGraph() : Salvaging());
    ASSERT_OK(again) << step;
    EXPECT_EQ(again->sequence(), 4);
    EXPECT_TRUE(again->IsPrefixOf(batches));
    EXPECT_NE(again->graph_id, graph_id);
    if (!salvaged.ok()) continue;
    EXPECT_EQ(after.files()[SegmentName(3) + ".damaged-1"], files[SegmentName(3)]);
    break;
  }
}

TEST_F(Damage, IsNotReportedForAFileOfALaterFormat) {
  std::string payload("twohop\0\0", 8);
  Put(kFormatVersion + 1, payload);
  for (const auto& [name, type] : {std::pair(std::string(kMarkerName), RecordType::kCommitMarker),
                                   {SnapshotName(3), RecordType::kSnapshotStart},
                                   {SegmentName(3), RecordType::kLogStart}}) {
    MemoryDirectory::Files later = files;
    later[name].clear();
    AppendRecord(type, payload, 0, later[name]);
    MemoryDirectory directory(later);
    EXPECT_TRUE(Fails(
        StoredGraph::Open(directory, Salvaging()), absl::StatusCode::kFailedPrecondition,
        absl::StrCat(name, " has format ", kFormatVersion + 1, " and needs a later twohopd")));
    EXPECT_EQ(directory.files(), later);
  }
}

TEST_F(Damage, ByASnapshotOfAnotherGraphIsRefused) {
  MemoryDirectory other;
  const StoredGraph stored = StoredGraph::Open(other).value();
  ASSERT_OK(stored.Commit(SmallBatches(4, 2)));
  ASSERT_OK(stored.Snapshot());
  files[SnapshotName(4)] = other.files()[SnapshotName(4)];
  MemoryDirectory directory(files);
  EXPECT_TRUE(Fails(StoredGraph::Open(directory), absl::StatusCode::kFailedPrecondition,
                    "belongs to another graph"));
}

}  // namespace
}  // namespace twohop
