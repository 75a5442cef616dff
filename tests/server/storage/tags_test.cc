// Tags in the log and in snapshots.

#include <gmock/gmock.h>

#include "server/storage/files.h"
#include "server/write/tag_names.h"
#include "tests/server/stored_graph.h"
#include "tests/support/tag_model.h"

namespace twohop {
namespace {

TEST(StoredTags, SurviveAKillAfterAnyBatch) {
  const Changes stream = WithTags(MessyChanges(200, 4000, 3), 1000, 3);
  MemoryDirectory directory;
  TagModel model;
  for (size_t i = 0; i + 200 <= stream.size(); i += 200) {
    const StoredGraph stored = StoredGraph::Open(directory).value();
    ASSERT_EQ(ExportedTags(*stored.graph), model.All());
    if (i % 600 == 0) {
      ASSERT_OK(stored.Snapshot());
    }
    const Changes batch(&stream[i], &stream[i] + 200);
    ASSERT_OK(stored.Commit({&batch, 1}));
    model.Apply(batch);
  }
}

TEST(StoredTags, AreWholeInASnapshotThatIsTakenWhileTheyChange) {
  for (const Window& window : {Window(), Window{5000, 10, Window::Clock::kWall}}) {
    const Changes stream = WithTags(MessyChanges(5000, 60'000, 4), 1000, 4);
    MemoryDirectory directory;
    const StoredGraph stored = StoredGraph::Open(directory).value();
    const Stamp stamp{.arrival = 2000, .tick = 2000};
    stored.Apply(BatchOf(std::span(stream).first(30'000)), {stamp, window});
    absl::StatusOr<SnapshotFile> file;
    stored.snapshots->Start([&](const auto& result) { file = result; });
    for (size_t i = 30'000; stored.snapshots->Step() == Snapshotter::Progress::kWorking; i += 300) {
      Changes batch(&stream.at(i), &stream.at(i + 300));
      batch.push_back({Change::kTag, "undated " + std::to_string(i), "new"});
      stored.Apply(BatchOf(batch), {stamp});
    }
    Snapshotter::StepToEnd(*stored.snapshots);
    ASSERT_OK(file);
    ASSERT_GT(file->position.sequence, 10);

    MemoryDirectory backup(MemoryDirectory::Files{{file->name, directory.files()[file->name]}});
    const StoredGraph restored = StoredGraph::Open(backup).value();
    EXPECT_EQ(ExportedTags(*restored.graph), ExportedTags(*stored.graph));
    const auto tagged_in = [](const StoredGraph& one) {
      return one.graph->Vertices({}, {.tagged = "bad"})->members;
    };
    EXPECT_EQ(tagged_in(restored), tagged_in(stored));
  }
}

TEST(StoredTags, AreInNoFileOnceTheirIdIsDeletedAndASnapshotIsTaken) {
  MemoryDirectory directory;
  const StoredGraph stored = StoredGraph::Open(directory).value();
  const std::vector<Changes> batches = {{{Change::kTag, "secret", "bad", 5}},
                                        {{Change::kDeleteVertex, "secret"}}};
  for (const Changes& batch : batches) {
    ASSERT_OK(stored.Commit({&batch, 1}));
    ASSERT_OK(stored.Snapshot());
  }
  for (const auto& [name, bytes] : directory.files())
    EXPECT_EQ(bytes.find("secret"), std::string::npos) << name;
}

TEST(StoredTags, OfFormat5Open) {
  MemoryDirectory directory(FilesIn("tests/fixtures/format-5/data"));
  const StoredGraph stored = StoredGraph::Open(directory).value();
  EXPECT_THAT(
      ExportedTags(*stored.graph),
      testing::ElementsAre(VertexTag{"1", "7", 1'700'000'300}, VertexTag{"1", "bad", 1'700'000'000},
                           VertexTag{"not a vertex", "bad", 1'700'000'000},
                           testing::Field(&VertexTag::time, testing::Gt(1'790'000'000))));
}

TEST(TagNames, CountThoseOfBatchesThatAreStillQueued) {
  const auto graph = NewGraph({});
  TagNames names(*graph);
  Changes full;
  for (size_t i = 0; i < TagNames::kMostNames; ++i)
    full.push_back({Change::kTag, "a", std::to_string(i)});
  const EdgeBatch another = BatchOf(Changes{{Change::kTag, "a", "another"}});
  const TagNames::Names queued = names.Admit(BatchOf(full)).value();
  EXPECT_TRUE(Fails(names.Admit(another), absl::StatusCode::kResourceExhausted, "limit of 64"));
  Load(*graph, full);
  names.Release(queued);
  EXPECT_FALSE(names.Admit(another).ok());
  Load(*graph, Changes{{Change::kUntag, "a", "5"}});
  EXPECT_OK(names.Admit(another));
}

}  // namespace
}  // namespace twohop
