// Snapshots of a graph that changes between their slices.

#include <random>

#include <absl/container/flat_hash_set.h>
#include <gtest/gtest.h>

#include "core/snapshot/edge_cursor.h"
#include "server/storage/files.h"
#include "tests/server/stored_graph.h"

namespace twohop {
namespace {

// Each edge, and each vertex as a self-loop.
absl::flat_hash_set<TextEdge> ContentsOf(const Graph& graph) {
  absl::flat_hash_set<TextEdge> contents;
  for (auto& [u, v] : EdgeCursor(graph).Next(SIZE_MAX)) {
    if (!graph.options().directed && v < u) std::swap(u, v);
    contents.insert({{u, v}, {u, u}, {v, v}});
  }
  return contents;
}

// Takes a snapshot, with a batch from `next` after each slice, and restores it as a backup.
void ExpectWholeBackup(const GraphOptions& options, const EdgeBatch& first,
                       absl::FunctionRef<EdgeBatch()> next) {
  MemoryDirectory directory;
  const StoredGraph stored = StoredGraph::Open(directory, {.graph = options}).value();
  stored.Apply(first);
  absl::StatusOr<SnapshotFile> file;
  stored.snapshots->Start([&](const auto& result) { file = result; });
  while (stored.snapshots->Step() == Snapshotter::Progress::kWorking) stored.Apply(next());
  Snapshotter::StepToEnd(*stored.snapshots);
  ASSERT_OK(file);
  ASSERT_GT(file->position.sequence, 3);
  ASSERT_EQ(file->position.sequence, stored.sequence());

  MemoryDirectory backup(MemoryDirectory::Files{{file->name, directory.files()[file->name]}});
  const StoredGraph restored = StoredGraph::Open(backup, {.graph = {.shards = 2}}).value();
  ASSERT_EQ(restored.sequence(), stored.sequence());
  EXPECT_EQ(restored.graph->Stats().edges, stored.graph->Stats().edges);
  EXPECT_TRUE(ContentsOf(*restored.graph) == ContentsOf(*stored.graph));
}

// Many vertices are deleted, so that their ids come back under other vertices' numbers.
EdgeBatch Churn(uint64_t vertices, int changes, std::mt19937_64& random) {
  EdgeBatch batch;
  for (int i = 0; i < changes; ++i) {
    const uint64_t number = random() % vertices;
    const std::string u = (number % 2 == 0 ? "v" : "") + std::to_string(number);
    const uint64_t v = (number + random() % 8) % vertices;
    const uint64_t kind = random() % 10;
    EXPECT_OK(kind == 0 ? batch.DeleteVertex(u) : absl::OkStatus());
    EXPECT_OK(kind < 4 ? batch.Delete(u, v) : batch.Add(u, v));
  }
  return batch;
}

TEST(ASnapshotUnderChanges, IsABackupOfTheGraphAtItsSequenceNumber) {
  std::mt19937_64 random(4);
  for (const GraphOptions& options :
       {GraphOptions{.shards = 1},
        {.shards = 3},
        {.directed = true, .shards = 2},
        {.directed = true, .shards = 3, .sketch_direction = Direction::kIn}}) {
    ExpectWholeBackup(options, Churn(4000, 20'000, random),
                      [&] { return Churn(4000, 800, random); });
  }
}

TEST(ASnapshotUnderChanges, TakesTheDeletionOfEverythingInAnyOfItsPasses) {
  std::mt19937_64 random(5);
  for (const int clearing : {0, 2, 5}) {
    int slice = 0;
    ExpectWholeBackup({.shards = 2}, Churn(3000, 20'000, random), [&] {
      if (slice++ != clearing) return Churn(3000, 500, random);
      EdgeBatch batch;
      EXPECT_OK(batch.DeleteAll());
      EXPECT_OK(batch.Add("after", "all"));
      return batch;
    });
  }
}

TEST(ASnapshotUnderChanges, ReadsAHubInPartsWhileItsTableGrows) {
  const auto star = [](uint64_t first, uint64_t count) {
    EdgeBatch batch;
    for (uint64_t leaf = first; leaf < first + count; ++leaf) {
      EXPECT_OK(leaf % 10 == 0 ? batch.Delete("hub", leaf / 10) : batch.Add("hub", leaf));
    }
    return batch;
  };
  // Its table grows at 24,576 neighbours, after 30 batches, when half of it has been read.
  uint64_t next = 26'000;
  ExpectWholeBackup({.shards = 1}, star(1, next), [&] { return star(next += 147, 147); });
}

TEST(ASnapshot, IsPutOffByABulkLoadUntilTheLogIsTwiceAsLarge) {
  MemoryDirectory directory;
  const StoredGraph stored = StoredGraph::Open(directory, SmallGraph(), 1000).value();
  stored.snapshots->NoteLogged(1999);
  EXPECT_TRUE(stored.snapshots->IsDue());
  stored.snapshots->OnApplied({}, {.backlog = 1'000'000});
  EXPECT_FALSE(stored.snapshots->IsDue());
  stored.snapshots->NoteLogged(1);
  EXPECT_TRUE(stored.snapshots->IsDue());
}

}  // namespace
}  // namespace twohop
