#include <thread>

#include <gmock/gmock.h>

#include "tests/kafka/test_topic.h"

namespace twohop {
namespace {

TEST(Replicas, AnswerAsOneLocalDaemonWithDeletionsInTheStream) {
  for (const int partitions : {1, 3}) {
    const TestTopic topic(partitions);
    const std::string direction = partitions == 1 ? "--directed" : "--directed=false";
    const RunningDaemon local({"--in-memory", direction});
    const RunningDaemon written(topic.With({"--in-memory", direction, "--max-batch-edges=97"}));
    const RunningDaemon other(topic.With({"--in-memory", direction, "--shards=3", "--phi=1"}));
    const Changes stream = MessyChanges(600, 6000, partitions);
    const TextEdges first = MessyStream(600, 2000, 9);
    for (const RunningDaemon* daemon : {&local, &written}) {
      ASSERT_OK(SendAll(daemon->NewClient(), first));
      ASSERT_OK(SendAll(daemon->NewClient(), stream));
    }
    const RunningDaemon late(topic.With({"--in-memory", direction}));
    const Arguments ids = SomeIdsOf(local.NewClient());
    for (const RunningDaemon* replica : {&written, &other, &late}) {
      EXPECT_TRUE(AnswerAlike(local.NewClient(), replica->NewClient(), ids));
      EXPECT_EQ(replica->NewClient().Stats()->header().sequence(),
                written.NewClient().Settle()->header().sequence());
    }
  }
}

TEST(Replicas, AgreeOnRacingWritersOfTheSameEdges) {
  const TestTopic topic(4);
  const RunningDaemon one(topic.With({"--in-memory", "--max-batch-edges=40"}));
  const RunningDaemon two(topic.With({"--in-memory", "--max-batch-edges=55"}));
  {
    const std::jthread inserting([&] {
      for (int i = 0; i < 20; ++i) EXPECT_OK(SendAll(one.NewClient(), MessyStream(100, 800, 1)));
    });
    const std::jthread deleting(
        [&] { EXPECT_OK(SendAll(one.NewClient(), MessyChanges(100, 1500, 1))); });
    EXPECT_OK(SendAll(two.NewClient(), MessyChanges(100, 2000, 1)));
  }
  const RunningDaemon late(topic.With({"--in-memory"}));
  const Arguments ids = SomeIdsOf(late.NewClient());
  EXPECT_TRUE(AnswerAlike(late.NewClient(), one.NewClient(), ids));
  EXPECT_TRUE(AnswerAlike(late.NewClient(), two.NewClient(), ids));
}

TEST(Replicas, AreAllClearedThroughOneThatRefusesInsertionsForMemory) {
  const TestTopic topic(1);
  const auto idle = static_cast<uint64_t>(
      RunningDaemon(topic.With({"--in-memory"})).Metrics().at("twohop_memory_bytes"));
  const RunningDaemon full(topic.With({"--in-memory", "--shards=2", "--max-batch-edges=100",
                                       "--max-memory=" + std::to_string(idle + (100 << 20))}));
  const RunningDaemon other(topic.With({"--in-memory"}));
  Ingester ingester = full.NewClient().Ingest().value();
  const auto id = [](int i) { return std::to_string(i) + std::string(1000, '.'); };
  for (int i = 0; i < 200'000 && ingester.Add(id(i), id(i + 1)).ok(); i += 2) continue;
  EXPECT_TRUE(Fails(ingester.Finish(), absl::StatusCode::kResourceExhausted, "twohop clear"));
  EXPECT_EQ(full.NewClient().Clear()->counts().edges_of_deleted_vertices(),
            ingester.totals().inserted);
  const TextEdges edges = {{"a", "b"}};
  ASSERT_OK(SendAll(full.NewClient(), edges));
  EXPECT_TRUE(AnswersAsFor(other.NewClient(), edges));
  EXPECT_TRUE(Eventually([&] { return *full.NewClient().Healthy(); }));
}

TEST(Writes, AreCountedAndVisibleWhenAcknowledgedEvenIfTooLargeForOneMessage) {
  const TestTopic topic(2);
  const RunningDaemon daemon(topic.With({"--in-memory"}));
  Changes changes;
  for (int i = 0; i < 3000; ++i)
    changes.push_back({Change::kInsert, std::string(1000, 'x') + std::to_string(i), "hub"});
  changes.push_back({Change::kDelete, changes[0].u, "hub"});
  const RawIngest ingest(daemon);
  EXPECT_EQ(ingest.Send(IngestRequestOf(changes))->counts().ShortDebugString(),
            "inserted: 3000 deleted: 1");
  EXPECT_EQ(daemon.NewClient().Stats()->edges(), 2999);
  EXPECT_GE(topic.EndOf(0), 4);
  EXPECT_OK(ingest.Send({}));
  EXPECT_TRUE(Fails(ingest.Send(IngestRequestOf(TextEdges{{"a", ""}})),
                    absl::StatusCode::kInvalidArgument, "edge 1"));
}

}  // namespace
}  // namespace twohop
