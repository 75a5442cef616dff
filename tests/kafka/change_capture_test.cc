// The forms of other producers' messages, and the topics that cannot be trusted.

#include <csignal>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "server/kafka/topic_message.h"
#include "tests/kafka/sending.h"
#include "tests/kafka/test_topic.h"

namespace twohop {
namespace {

using testing::HasSubstr;

TEST(OtherProducers, AreReadAsTextJsonOrProtobufAndWhatIsMalformedIsSkippedAlike) {
  const TestTopic topic(2);
  const RunningDaemon early(topic.With({"--in-memory"}));
  const int64_t first = topic.EndOf(1);
  topic.Produce(1, "not\x01text secret");
  topic.Produce(1, "a b");
  topic.Produce(1, R"({"source": "b", "target": 7, "action": "click"})");
  topic.Produce(1, R"({"source": "a", "target": "b", "action": "delete"})");
  topic.Produce(0, IngestRequestOf(TextEdges{{"c", "d"}, {"d", "gone"}}).SerializeAsString());
  topic.Produce(0, "gone,a");
  topic.Produce(1, R"({"vertex": "gone", "action": "delete_vertex"})");
  const RunningDaemon late(topic.With({"--in-memory"}));
  for (const RunningDaemon* daemon : {&early, &late}) {
    EXPECT_TRUE(AnswersAsFor(daemon->NewClient(), TextEdges{{"a", "a"}, {"b", "7"}, {"c", "d"}}));
    EXPECT_EQ(SkippedBy(*daemon), 1);
    EXPECT_TRUE(
        HasLogged(*daemon, fmt::format("offset {} of partition 1: it is neither Protobuf", first)));
    EXPECT_FALSE(HasLogged(*daemon, "secret"));
  }
}

TEST(ChangeCapture, FollowsATableByItsNamedColumnsAndPassesOverTombstones) {
  const TestTopic topic(3);
  const TempDir data;
  RunningDaemon daemon(topic.With({"--data-dir", data.path(), "--kafka-id-fields=fan,star"}));
  int sent = 0;
  for (const char* value : {
           R"({"op":"r","source":{},"before":null,"after":{"fan":1,"star":2}})",
           R"({"op":"t","source":{}})",
           R"({"op":"c","source":{},"before":null,"after":{"fan":3,"star":4}})",
           R"({"op":"u","source":{},"before":{"fan":3,"star":4},"after":{"fan":3,"star":5}})",
           R"({"schema":{},"payload":{"op":"c","source":{},"after":{"fan":5,"star":6}}})",
           R"({"fan":5,"star":6,"__deleted":"true"})",
           R"({"schema":{},"payload":{"fan":6,"star":7,"__deleted":"false"}})",
           R"({"fan":6,"star":7,"op":"d"})",
           R"({"fan":7,"star":8,"op":"c"})",
       }) {
    topic.Produce(++sent % 3, value);
  }
  topic.producer().SendAndFlush({.key = R"({"fan":7,"star":8})"});
  EXPECT_TRUE(
      AnswersAsFor(daemon.NewClient(), TextEdges{{"3", "5"}, {"4", "4"}, {"6", "6"}, {"7", "8"}}));
  EXPECT_EQ(SkippedBy(daemon), 0);
  EXPECT_FALSE(HasLogged(daemon, "skipping"));

  const RunningDaemon misnamed(
      topic.With({"--in-memory", "--kafka-id-fields=u,v", "--allow-loss"}));
  EXPECT_TRUE(HasLogged(misnamed, "there is no key u"));
  EXPECT_NE(misnamed.NewClient().Stats()->graph_id(), daemon.NewClient().Stats()->graph_id());
  ASSERT_EQ(daemon.Stop(SIGTERM), 0);
  EXPECT_THAT(RefusalOf(topic.With({"--data-dir", data.path(), "--kafka-id-fields=u,v"})),
              HasSubstr("built with --kafka-id-fields fan,star"));
}

TEST(ChangeCapture, ObeysItsNamedTimeAndActionAndSoDoesANewReplica) {
  const TestTopic topic(1);
  const RunningDaemon first(
      topic.With({"--in-memory", "--directed", "--window=36500d", "--kafka-time-field=seen",
                  "--kafka-action-field=state", "--kafka-delete-on=off"}));
  for (const char* value : {R"({"Payer":"a","Payee":"b","seen":1500000000,"state":"on"})",
                            R"({"Payer":"c","Payee":"d","seen":1500000001,"state":"delete"})",
                            R"({"Payer":"a","Payee":"b","seen":1500000002,"state":"OFF"})"}) {
    topic.Produce(0, value);
  }
  const RunningDaemon second(topic.With({"--in-memory"}));
  for (const RunningDaemon* daemon : {&first, &second}) {
    ASSERT_OK(daemon->NewClient().Settle());
    EXPECT_EQ(daemon->Cli({"export"}).out, "source,target,time\nc,d,1500000001\n");
  }
  EXPECT_THAT(RefusalOf(topic.With({"--in-memory", "--kafka-delete-on=on"})),
              HasSubstr("--kafka-delete-on off"));
}

TEST(Compaction, IsRefusedByNameAtTheStartAndLater) {
  const TestTopic topic(1);
  RunningDaemon daemon(topic.With({"--in-memory"}));
  topic.Set("cleanup.policy", "compact,delete");
  EXPECT_THAT(RefusalOf(TestTopic(1, {{"cleanup.policy", "compact"}}).With({"--in-memory"})),
              HasSubstr("has cleanup.policy=compact."));
  EXPECT_EQ(daemon.Stop(0), 1);
  EXPECT_TRUE(HasLogged(daemon, "has cleanup.policy=compact,delete"));
}

TEST(ABatchOfALaterVersion, StopsTheDaemonJustBeforeIt) {
  const TestTopic topic(1);
  const TempDir data;
  const Arguments flags = topic.With({"--data-dir", data.path()});
  RunningDaemon daemon(flags);
  topic.producer().Send({0, "a b"});  // It follows the record of the settings.
  topic.producer().Send(
      {0,
       IngestRequestOf(TextEdges{{"c", "d"}}).SerializeAsString() + "\x98\x06\x01",
       "",
       {{kWriterHeader, "12345"}}});
  topic.Produce(0, "e f");
  const auto names_it = testing::ContainsRegex("offset 2 of partition 0 is for a later.*field 99");
  EXPECT_EQ(daemon.Stop(0), 1);
  EXPECT_THAT(daemon.process().err(), names_it);
  EXPECT_TRUE(HasLogged(daemon, "wrote snapshot-00000000000000000002"));
  EXPECT_THAT(RefusalOf(flags), names_it);
}

TEST(ASalvagedReplica, HasItsOwnGraphIdForGoodAndPeersRefuseIt) {
  const TestTopic topic(1);
  const std::vector<Arguments> flags = PartitionFlags(2, 2);
  const RunningDaemon whole(topic.With(flags[0]));
  for (int i = 0; i < 6000; ++i) topic.producer().Send({0, "hub " + std::to_string(i)});
  topic.producer().Flush();
  ASSERT_TRUE(Eventually([&] { return whole.Metrics().at("twohop_sequence") == 6001; }));
  const uint64_t whole_id =
      RunningDaemon(topic.With({"--in-memory"})).NewClient().Stats()->graph_id();
  topic.Purge(5001);

  const TempDir data;
  const Arguments stored = topic.With({"--data-dir", data.path()});
  const uint64_t id = RunningDaemon(Joined(stored, {"--salvage"})).NewClient().Stats()->graph_id();
  EXPECT_NE(id, whole_id);
  const v1::StatsResponse restarted = RunningDaemon(stored).NewClient().Stats().value();
  EXPECT_EQ(restarted.graph_id(), id);
  EXPECT_EQ(restarted.edges(), 1000);

  const RunningDaemon salvaged(topic.With(Joined(flags[1], {"--salvage"})));
  // The scrapes above tried this peer before it was there, so gRPC waits before it tries again.
  ASSERT_TRUE(Eventually([&] { return !absl::IsUnavailable(whole.NewClient().Top(1).status()); }));
  for (const RunningDaemon* daemon : {&whole, &salvaged})
    EXPECT_TRUE(
        Fails(daemon->NewClient().Top(1), absl::StatusCode::kFailedPrecondition, "--salvage"));
}

}  // namespace
}  // namespace twohop
