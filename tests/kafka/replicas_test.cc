#include <thread>

#include <gmock/gmock.h>

#include "server/kafka/topic_message.h"
#include "tests/kafka/broker.h"

namespace twohop {
namespace {

using testing::HasSubstr;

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

TEST(OtherProducers, AreReadAsTextJsonOrProtobufAndWhatIsMalformedIsSkippedAlike) {
  const TestTopic topic(2);
  const RunningDaemon early(topic.With({"--in-memory"}));
  topic.Produce(1, "a b");
  topic.Produce(1, "not\x01text secret");
  topic.Produce(1, R"({"source": "b", "target": 7})");
  topic.Produce(1, R"({"source": "a", "target": "b", "action": "delete"})");
  topic.Produce(0, IngestRequestOf(TextEdges{{"c", "d"}, {"d", "gone"}}).SerializeAsString());
  topic.Produce(1, "gone,a");
  topic.Produce(0, R"({"vertex": "gone", "action": "delete_vertex"})");
  const RunningDaemon late(topic.With({"--in-memory"}));
  for (const RunningDaemon* daemon : {&early, &late}) {
    EXPECT_TRUE(AnswersAsFor(daemon->NewClient(), TextEdges{{"a", "b"}, {"b", "7"}, {"c", "d"}}));
    EXPECT_EQ(daemon->Metrics().at("twohop_kafka_malformed_messages_total"), 2);
    EXPECT_THAT(daemon->process().err(),
                HasSubstr("offset 3 of partition 1: deletions must go to partition 0"));
    EXPECT_THAT(daemon->process().err(), testing::Not(HasSubstr("secret")));
  }
}

TEST(Barriers, ThatAWriterDiedBeforeSendingAreSuppliedByAnyDaemon) {
  const TestTopic topic(3);
  const RunningDaemon daemon(topic.With({"--in-memory"}));
  topic.Produce(2, "a b");
  topic.Produce(0, IngestRequestOf(Changes{{Change::kDelete, "a", "b"}}).SerializeAsString(),
                kWriterHeader, "12345");
  topic.Produce(1, "", kBarrierHeader, "0");
  topic.Produce(1, "a b");
  EXPECT_TRUE(AnswersAsFor(daemon.NewClient(), TextEdges{{"a", "b"}}));
  EXPECT_EQ(daemon.Metrics().at(R"(twohop_edge_deletions_total{outcome="deleted"})"), 1);
}

// A barrier for an offset that partition 0 has not reached holds back its own topic partition.
TEST(Lag, ShowsInHealthStatsAndMetricsAndHoldsUpSettle) {
  const TestTopic topic(2);
  const RunningDaemon daemon(topic.With({"--in-memory", "--kafka-max-lag-seconds=0"}));
  const Client client = daemon.NewClient();
  topic.Produce(1, "", kBarrierHeader, "0");
  topic.Produce(1, "a b");
  ASSERT_TRUE(Eventually([&] { return !*client.Healthy() && client.Stats()->kafka_lag() == 2; }));
  EXPECT_TRUE(*client.Healthy("twohop.v1.GraphService"));
  EXPECT_EQ(daemon.Metrics().at("twohop_kafka_lag_messages"), 2);
  EXPECT_GT(daemon.Metrics().at("twohop_kafka_lag_seconds"), 0);
  EXPECT_TRUE(absl::IsDeadlineExceeded(
      daemon.NewClient({.timeout = std::chrono::milliseconds(200)}).Settle().status()));
  topic.Produce(0, "b c");
  EXPECT_TRUE(AnswersAsFor(client, TextEdges{{"a", "b"}, {"b", "c"}}));
  EXPECT_TRUE(Eventually([&] { return *client.Healthy(); }));
}

TEST(Properties, ReachLibrdkafkaAndStayOutOfTheLog) {
  const TestTopic topic(1);
  const TempDir temp;
  const auto with = [&](const std::string& more) {
    const std::string file =
        temp.Write("kafka.properties",
                   "# SASL\r\nsecurity.protocol = "
                   "SASL_PLAINTEXT\r\nsasl.mechanism=PLAIN\nsasl.username=twohop\n" +
                       more);
    return topic.With({"--in-memory", "--kafka-brokers", Broker::Shared().sasl_address(),
                       "--kafka-properties", file});
  };
  const RunningDaemon daemon(with("sasl.password=open sesame\n"));
  EXPECT_OK(SendAll(daemon.NewClient(), TextEdges{{"a", "b"}}));
  EXPECT_THAT(daemon.process().err(), testing::Not(HasSubstr("sesame")));

  EXPECT_THAT(RefusalOf(with("acks=1\n")),
              HasSubstr("kafka.properties:5: acks is for twohopd to set"));
  EXPECT_THAT(
      RefusalOf(with("linger.ms=sesame\n")),
      testing::AllOf(HasSubstr("this value for linger.ms"), testing::Not(HasSubstr("sesame"))));
}

}  // namespace
}  // namespace twohop
