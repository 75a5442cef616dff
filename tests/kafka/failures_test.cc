#include <csignal>

#include <gmock/gmock.h>

#include "tests/kafka/sending.h"
#include "tests/kafka/test_topic.h"

namespace twohop {
namespace {

TEST(Killing, ADaemonMidStreamLosesNothingAndItsClientsFailOver) {
  const TestTopic topic(3);
  const TempDir data;
  RunningDaemon doomed(
      topic.With({"--data-dir", data.path(), "--max-batch-edges=60", "--snapshot-log-bytes=8K"}));
  const RunningDaemon spare(topic.With({"--in-memory"}));
  const Client either =
      Client::Create({.address = doomed.address() + "," + spare.address()}).value();
  const Changes stream = MessyChanges(600, 9000, 1);
  ASSERT_OK(SendThrough(either, stream, [&] { doomed.Stop(SIGKILL); }));

  const TextEdges left = Survivors(false, stream).AsEdges();
  EXPECT_TRUE(AnswersAsFor(either, left));
  EXPECT_EQ(
      RunToEnd({kCliProgram, "--server", doomed.address() + "," + spare.address(), "top"}).out,
      spare.Cli({"top"}).out);
  doomed.Launch();
  doomed.AwaitServing();
  EXPECT_THAT(doomed.process().err(), testing::HasSubstr("loading "));
  EXPECT_TRUE(AnswersAsFor(doomed.NewClient(), left));
}

TEST(Killing, TheBrokerMidStreamLosesNothingAndMeanwhileReadsGoOnAndWritesFail) {
  const TestTopic topic(3);
  const RunningDaemon daemon(topic.With({"--in-memory", "--max-batch-edges=60"}));
  const Client client = daemon.NewClient();
  RunningDaemon starting(topic.With({"--in-memory"}));
  ASSERT_EQ(starting.Stop(SIGTERM), 0);
  const Changes stream = MessyChanges(600, 9000, 2);
  ASSERT_OK(SendThrough(client, stream, [&] {
    Broker::Shared().Kill();
    starting.Launch();
    EXPECT_TRUE(Eventually([&] { return !*client.Healthy(); }));
    EXPECT_EQ(daemon.Metrics().at("twohop_kafka_unreachable"), 1);
    EXPECT_EQ(client.Top(3)->vertices_size(), 3);
    EXPECT_TRUE(Fails(SendOnce(daemon, {"refused", "edge"}), absl::StatusCode::kUnavailable,
                      "cannot reach Kafka"));
    EXPECT_TRUE(Fails(client.Settle(), absl::StatusCode::kUnavailable, "cannot reach Kafka"));
    EXPECT_TRUE(Eventually([&] { return starting.Metrics().at("twohop_kafka_unreachable") == 1; }));
    EXPECT_EQ(starting.Metrics().at("twohop_ready"), 0);
    Broker::Shared().Start();
  }));
  const TextEdges left = Survivors(false, stream).AsEdges();
  EXPECT_TRUE(AnswersAsFor(client, left));
  starting.AwaitServing();
  EXPECT_TRUE(AnswersAsFor(starting.NewClient(), left));
  EXPECT_EQ(starting.Metrics().at("twohop_kafka_unreachable"), 0);
}

// The directory of a daemon that stopped after the first half of the edges.
class StoppedDaemon : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_OK(SendAll(RunningDaemon(flags).NewClient(), std::span(edges).first(500)));
  }

  TestTopic topic{2};
  const TempDir data;
  const Arguments flags = topic.With({"--data-dir", data.path(), "--max-batch-edges=100"});
  const TextEdges edges = MessyStream(300, 1000, 3);
};

TEST_F(StoppedDaemon, ResumesFromItsOffsetsEvenIfAllBeforeThemIsPurged) {
  topic.Purge();
  topic.Produce(1, "x y");
  const RunningDaemon resumed(flags);
  TextEdges expected(edges.begin(), edges.begin() + 500);
  expected.emplace_back("x", "y");
  EXPECT_TRUE(AnswersAsFor(resumed.NewClient(), expected));
  EXPECT_EQ(resumed.Metrics().at(R"(twohop_edges_total{outcome="inserted"})"), 1);
}

TEST_F(StoppedDaemon, RefusesAPurgedLogUntilSeededFromAnotherReplica) {
  const TempDir other;
  const RunningDaemon replica(topic.With({"--data-dir", other.path(), "--max-batch-edges=100"}));
  ASSERT_OK(SendAll(replica.NewClient(), std::span(edges).subspan(500)));
  topic.Purge();
  for (const Arguments& stale : {flags, topic.With({"--in-memory"})}) {
    EXPECT_THAT(RefusalOf(stale),
                testing::ContainsRegex(
                    "have been purged from partition 0.*run `twohop snapshot` on a replica"));
  }
  const TempDir seeded;
  std::filesystem::copy(other.path() / replica.NewClient().Snapshot()->file(), seeded.path());
  EXPECT_TRUE(
      AnswersAsFor(RunningDaemon(topic.With({"--data-dir", seeded.path()})).NewClient(), edges));

  topic.Produce(0, "x y");
  EXPECT_TRUE(AnswersAsFor(RunningDaemon(topic.With({"--in-memory", "--salvage"})).NewClient(),
                           TextEdges{{"x", "y"}}));
}

TEST_F(StoppedDaemon, RefusesATopicThatWasRecreatedHoweverFullItIs) {
  topic.Recreate();
  EXPECT_THAT(RefusalOf(flags), testing::HasSubstr("it was recreated"));
  for (int i = 0; i < 20; ++i) topic.Produce(i % 2, "x y");
  EXPECT_THAT(RefusalOf(flags), testing::HasSubstr("it was recreated"));
}

TEST_F(StoppedDaemon, IsNotMixedUpWithAnotherTopicOrALocalLog) {
  EXPECT_THAT(RefusalOf(TestTopic(2).With({"--data-dir", data.path()})),
              testing::HasSubstr("follows the topic " + topic.name()));
  EXPECT_THAT(RefusalOf({"--data-dir", data.path()}), testing::HasSubstr("follows a Kafka topic"));
  const TempDir local;
  ASSERT_OK(SendAll(RunningDaemon({"--data-dir", local.path()}).NewClient(), edges));
  EXPECT_THAT(RefusalOf(topic.With({"--data-dir", local.path()})),
              testing::HasSubstr("with a local log"));
}

TEST_F(StoppedDaemon, KeepsADeletedIdInNoFileAfterItsNextSnapshot) {
  const RunningDaemon daemon(flags);
  ASSERT_OK(SendAll(daemon.NewClient(), TextEdges{{"private", "x"}}));
  ASSERT_OK(daemon.NewClient().Snapshot());
  ASSERT_EQ(daemon.Cli({"delete-vertex", "private"}).code, 0);
  ASSERT_OK(daemon.NewClient().Snapshot());
  EXPECT_EQ(RunToEnd({"grep", "-r", "private", data.path()}).code, 1);
}

TEST_F(StoppedDaemon, StopsOnceRunningIfTheTopicIsRecreatedOrGrows) {
  RunningDaemon daemon(flags);
  topic.Recreate();
  EXPECT_EQ(daemon.Stop(0), 1);
  EXPECT_THAT(daemon.process().err(), testing::HasSubstr("it was recreated"));

  RunningDaemon fresh(topic.With({"--in-memory"}));
  topic.GrowTo(3);
  EXPECT_EQ(fresh.Stop(0), 1);
  EXPECT_THAT(fresh.process().err(), testing::HasSubstr("had 2 partitions and now has 3"));
  topic.Produce(1, "x y");
  EXPECT_TRUE(
      AnswersAsFor(RunningDaemon(topic.With({"--in-memory"})).NewClient(), TextEdges{{"x", "y"}}));
}

}  // namespace
}  // namespace twohop
