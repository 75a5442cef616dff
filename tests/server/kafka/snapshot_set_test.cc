#include "server/kafka/snapshot_set.h"

#include <gmock/gmock.h>
#include <spdlog/spdlog.h>

#include "core/snapshot/edge_cursor.h"
#include "server/kafka/topic_position.h"
#include "server/storage/logged_batch.h"
#include "server/storage/snapshot_writer.h"
#include "tests/support/changes.h"
#include "tests/support/files.h"
#include "tests/support/status_matchers.h"
#include "tests/support/window_model.h"

namespace twohop {
namespace {

// A topic whose messages are batches, and the daemons that follow it.
class SnapshotSets : public testing::Test {
 protected:
  void MakeTopic(bool directed, const Window& window) {
    spdlog::set_level(spdlog::level::off);
    directed_ = directed;
    window_ = window;
    Changes stream = MessyChanges(2000, 20'000, 5);
    AddMessyTimes(stream, 1000, 750, 1);
    messages_.clear();
    for (size_t i = 0; i < stream.size(); i += 200) {
      // A daemon gives every batch its arrival, by which a snapshot dates the edges with no time.
      const auto now = static_cast<int64_t>(1000 + (i + 200) * 750 / stream.size());
      messages_.push_back({BatchOf(std::span(stream).subspan(i, 200)), {.stamp = {now, now}}});
    }
  }

  RecoveryOptions OptionsOf(Partition partition) const {
    return {.graph = {.directed = directed_,
                      .registers = 64,
                      .partition = partition.index,
                      .partitions = partition.count},
            .follows_topic = true};
  }

  void Follow(Graph& graph, size_t end) const {
    for (size_t i = graph.position().sequence; i < end; ++i)
      ASSERT_OK(graph.Apply(messages_[i].batch, messages_[i].header));
  }
  std::unique_ptr<Graph> GraphAt(Partition partition, size_t end) const {
    auto graph = NewGraph(OptionsOf(partition).graph);
    EXPECT_OK(graph->Apply({}, {.window = window_}, 0));
    Follow(*graph, end);
    return graph;
  }

  // Begins a snapshot at an offset, and applies a message between each two of its slices.
  std::string SnapshotOf(Partition partition, size_t offset, const std::string& topic = "edges") {
    const auto graph = GraphAt(partition, offset);
    const auto directory = LockDirectory(temp_.path() / std::to_string(++directories_)).value();
    SnapshotWriter writer(*directory, {1, 1, directed_, 64, 0, 0, partition}, *graph, [&] {
      const TopicPosition position{topic, {{static_cast<int64_t>(offset)}}};
      return SnapshotWriter::Ending{{.topic_position = position.Encode()}};
    });
    while (writer.Step() == Snapshotter::Progress::kWorking) {
      Follow(*graph, ++offset);
      writer.OnApplied(messages_[offset - 1].batch, messages_[offset - 1].header.stamp);
    }
    Snapshotter::StepToEnd(writer);
    return directory->PathOf(writer.file()->name);
  }

  // Whether the graph, once it has followed the rest of the topic, is one that followed all of it.
  void ExpectCatchesUp(const Recovered& recovered) const {
    const auto rows_of = [&](const Graph& graph) {
      GraphOptions whole = graph.options();
      whole.partition = 0;
      whole.partitions = 1;
      // A copy that is not split exports the edges that other partitions count too.
      const auto copy = CopyThroughSnapshot(graph, whole);
      std::map<TextEdge, int64_t> rows;
      EdgeCursor cursor(*copy);
      const EdgeCursor::Page page = cursor.Next(SIZE_MAX);
      for (size_t i = 0; i < page.size(); ++i) {
        const auto& [u, v] = page[i];
        if (u == v && !Partition::Of(graph.options()).Owns(Key::Of(u).word)) continue;
        rows[directed_ || u < v ? page[i] : TextEdge(v, u)] =
            window_.seconds > 0 ? cursor.times()[i] : 0;
      }
      return rows;
    };
    EXPECT_EQ(TopicPosition::Decode(recovered.topic_position)->partitions[0].next,
              recovered.graph->position().sequence);
    Follow(*recovered.graph, messages_.size());
    const auto expected = GraphAt(recovered.header.partition, messages_.size());
    EXPECT_THAT(rows_of(*recovered.graph), testing::ContainerEq(rows_of(*expected)));
    EXPECT_EQ(recovered.graph->Stats().window, expected->Stats().window);
  }

  absl::StatusOr<Recovered> RecoverBeside(const std::string& snapshot, Partition partition) const {
    const auto directory = LockDirectory(std::filesystem::path(snapshot).parent_path()).value();
    return Recover(*directory, OptionsOf(partition));
  }

  TempDir temp_;
  int directories_ = 0;
  bool directed_ = false;
  Window window_;
  std::vector<LoggedBatch> messages_;
};

TEST_F(SnapshotSets, OfAnyMomentsMakeThePartitionsOfAnotherLayout) {
  for (const int variant : {0, 1, 2, 3}) {
    SCOPED_TRACE(variant);
    MakeTopic(variant % 2 == 1, variant < 2 ? Window() : Window{400, 7, Window::Clock::kEvent});
    const std::vector<std::string> set = {SnapshotOf({1, 3}, 80), SnapshotOf({0, 3}, 55),
                                          SnapshotOf({2, 3}, 68)};
    for (const Partition partition : {Partition{0, 1}, {1, 2}, {3, 4}}) {
      const Recovered recovered = RecoverFromSnapshotSet(set, OptionsOf(partition)).value();
      EXPECT_GE(recovered.graph->position().sequence, 55);
      EXPECT_LT(recovered.graph->position().sequence, 68);
      ExpectCatchesUp(recovered);
    }
  }
}

TEST_F(SnapshotSets, AreRefusedUnlessTheyHoldEachPartitionOfOneGraphOnce) {
  MakeTopic(false, {});
  const std::string first = SnapshotOf({0, 2}, 3);
  const auto refused = [&](const std::vector<std::string>& set, const char* why) {
    return Fails(RecoverFromSnapshotSet(set, OptionsOf({})), absl::StatusCode::kFailedPrecondition,
                 why);
  };
  EXPECT_TRUE(refused({first}, "0 of the files hold partition 1/2"));
  EXPECT_TRUE(refused({first, first}, "2 of the files hold partition 0/2"));
  EXPECT_TRUE(refused({first, SnapshotOf({1, 3}, 3)}, "differ in their number of partitions"));
  EXPECT_TRUE(refused({first, SnapshotOf({1, 2}, 3, "other")}, "differ in their topic"));
  const std::string second = SnapshotOf({1, 2}, 3);
  std::filesystem::resize_file(second, std::filesystem::file_size(second) - 1);
  EXPECT_TRUE(Fails(RecoverFromSnapshotSet(std::array{first, second}, OptionsOf({})),
                    absl::StatusCode::kDataLoss, second));
}

TEST_F(SnapshotSets, InADataDirectorySeedAnyPartitionIfWholeAndOtherwiseOnlyTheirOwn) {
  MakeTopic(false, {400, 7, Window::Clock::kEvent});
  const Recovered cut = RecoverBeside(SnapshotOf({}, 60), {2, 3}).value();
  EXPECT_FALSE(cut.snapshot_is_current);
  ExpectCatchesUp(cut);

  const std::string part = SnapshotOf({1, 3}, 60);
  ExpectCatchesUp(RecoverBeside(part, {1, 3}).value());
  for (const Partition other : {Partition{2, 3}, {1, 4}, {0, 1}}) {
    EXPECT_TRUE(Fails(RecoverBeside(part, other), absl::StatusCode::kFailedPrecondition,
                      "holds only partition 1/3 of the graph"));
  }
}

// The files hold these messages. The test also fails if a vertex is given another owner.
TEST_F(SnapshotSets, OpenWholeFromTheFixtureOfFormat3) {
  directed_ = false;
  for (int i = 0; i < 10; ++i) {
    EdgeBatch& batch = messages_.emplace_back().batch;
    ASSERT_OK(batch.Add("hub", std::to_string(i)));
    ASSERT_OK(batch.Add(std::to_string(i), "leaf " + std::to_string(i)));
  }
  const std::string folder = "tests/fixtures/format-3-partitions/";
  const std::array set = {folder + "0-of-2/snapshot-00000000000000000010",
                          folder + "1-of-2/snapshot-00000000000000000010"};
  EXPECT_EQ(RecoverFromSnapshotSet(set, OptionsOf({})).value().graph->Stats().edges, 20);
  for (const int index : {0, 1}) ExpectCatchesUp(RecoverBeside(set[index], {index, 2}).value());
}

}  // namespace
}  // namespace twohop
