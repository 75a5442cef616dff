// The order of changes from other producers, across topic partitions.

#include <csignal>
#include <thread>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "common/text.h"
#include "tests/kafka/sending.h"
#include "tests/kafka/test_topic.h"

namespace twohop {
namespace {

int64_t MillisecondsSince1970() {
  return std::chrono::system_clock::now().time_since_epoch() / std::chrono::milliseconds(1);
}

std::string EnvelopeOf(const Change& change) {
  const bool inserts = change.kind == Change::kInsert;
  return fmt::format(R"({{"op":"{}","source":{{"table":"t"}},"{}":{{"src":{},"dst":{}}}}})",
                     inserts ? "c" : "d", inserts ? "after" : "before", JsonString(change.u),
                     JsonString(change.v));
}

// Sends the changes of a directed graph, keyed by source. A vertex's edges have many keys, so its
// deletion is flushed before and after.
void SendKeyed(const OtherProducer& producer, std::span<const Change> changes, bool as_debezium) {
  for (const Change& change : changes) {
    if (change.kind == Change::kDeleteVertex) {
      producer.Flush();
      producer.SendAndFlush({.value = JsonOf(change), .key = change.u});
    } else {
      producer.Send({.value = as_debezium ? EnvelopeOf(change) : JsonOf(change), .key = change.u});
      if (as_debezium && change.kind == Change::kDelete) producer.Send({.key = change.u});
    }
  }
  producer.Flush();
}

TEST(Order, OfAKeyedProducerGivesItsGraphOnALiveAndALateReplica) {
  const TestTopic topic(4);
  const RunningDaemon live(topic.With({"--in-memory", "--directed"}));
  const Changes stream = MessyChanges(600, 8000, 1);
  SendKeyed(topic.producer(), stream, /*as_debezium=*/false);
  const RunningDaemon late(topic.With({"--in-memory", "--directed"}));
  const Survivors model(true, stream);
  for (const RunningDaemon* daemon : {&live, &late}) {
    EXPECT_TRUE(AnswersAsFor(daemon->NewClient(), model.AsEdges()));
    EXPECT_EQ(daemon->Metrics().at(R"(twohop_edge_deletions_total{outcome="deleted"})"),
              model.counts().deleted);
    EXPECT_EQ(daemon->Metrics().at("twohop_kafka_ties_total"), 0);
    EXPECT_EQ(SkippedBy(*daemon), 0);
  }
}

TEST(Order, OfFlushesHoldsBetweenAnyTwoPartitionsWhicheverClockStampsThem) {
  constexpr int64_t kYear2001 = 1'000'000'000'000;
  for (const std::string stamps : {"the time of day", "the past", "LogAppendTime"}) {
    const bool by_broker = stamps == "LogAppendTime";
    const TestTopic topic(
        3, {{"message.timestamp.type", by_broker ? stamps : "CreateTime"}, {"retention.ms", "-1"}});
    const RunningDaemon live(topic.With({"--in-memory"}));
    Changes stream;
    for (int i = 0; i < 18; ++i) {
      const auto send = [&](int partition, Change::Kind kind) {
        stream.push_back({kind, "a", std::to_string(i)});
        // The broker replaces timestamps that run backwards.
        const int64_t time = kYear2001 + (by_broker ? -1 : 1) * std::ssize(stream);
        topic.producer().SendAndFlush({.partition = partition,
                                       .value = JsonOf(stream.back()),
                                       .timestamp = stamps == "the time of day" ? 0 : time});
      };
      send(i % 3, i < 9 ? Change::kDelete : Change::kInsert);
      send(i / 3 % 3, i < 9 ? Change::kInsert : Change::kDelete);
    }
    const RunningDaemon late(topic.With({"--in-memory"}));
    for (const RunningDaemon* daemon : {&live, &late})
      EXPECT_TRUE(AnswersAsFor(daemon->NewClient(), Survivors(false, stream).AsEdges())) << stamps;
  }
}

TEST(Order, OutlastsATimestampFromTheFutureAndARestartAndATieIsReported) {
  const TestTopic topic(2);
  const TempDir data;
  const Arguments flags = topic.With({"--data-dir", data.path()});
  const int64_t future = MillisecondsSince1970() + 600'000;
  topic.producer().SendAndFlush({0, "a b", "", {}, future});
  topic.producer().SendAndFlush({1, JsonOf({Change::kDelete, "a", "b"}), "", {}, future});
  {
    const RunningDaemon first(flags);
    EXPECT_TRUE(HasLogged(first, "in the same millisecond"));
    EXPECT_EQ(first.Metrics().at("twohop_kafka_ties_total"), 1);
  }

  topic.Produce(1, "c d");
  topic.Produce(0, JsonOf({Change::kDelete, "c", "d"}));
  const RunningDaemon restarted(flags);
  ASSERT_OK(SendOnce(restarted, {"a", "b"}));
  const TextEdges left = {{"a", "b"}, {"c", "c"}, {"d", "d"}};
  EXPECT_TRUE(AnswersAsFor(restarted.NewClient(), left));
  EXPECT_TRUE(AnswersAsFor(RunningDaemon(topic.With({"--in-memory"})).NewClient(), left));
}

// Two keyed producers and the clients of two daemons write at once, each among its own vertices.
// After each round they pass those on, so every edge is changed through all four in turn.
void CheckMixedWriters(uint64_t seed, bool kill_broker) {
  constexpr size_t kRounds = 5;
  constexpr size_t kChangesPerRound = 600;
  const TestTopic topic(4);
  const OtherProducer debezium(topic.name());
  const TempDir data;
  const Arguments flags = topic.With({"--directed", "--max-batch-edges=40"});
  RunningDaemon doomed(Joined(flags, {"--data-dir", data.path(), "--snapshot-log-bytes=16K"}));
  const RunningDaemon live(Joined(flags, {"--in-memory"}));

  Survivors model(true);
  std::array<Changes, 4> streams;
  for (size_t group = 0; group < streams.size(); ++group) {
    streams[group] = MessyChanges(150, kRounds * kChangesPerRound, 4 * seed + group);
    for (Change& change : streams[group]) {
      change.u += "/" + std::to_string(group);
      change.v += "/" + std::to_string(group);
    }
    model.Apply(streams[group]);
  }
  for (size_t round = 0; round < kRounds; ++round) {
    const auto share_of = [&](size_t writer) {
      return std::span(streams[(writer + round) % 4])
          .subspan(round * kChangesPerRound, kChangesPerRound);
    };
    {
      const std::jthread flat([&] { SendKeyed(topic.producer(), share_of(0), false); });
      const std::jthread captured([&] { SendKeyed(debezium, share_of(2), true); });
      const std::jthread own([&] { EXPECT_OK(SendAll(live.NewClient(), share_of(1))); });
      const Client either =
          Client::Create({.address = doomed.address() + "," + live.address()}).value();
      EXPECT_OK(SendThrough(either, share_of(3), [&] {
        doomed.Stop(SIGKILL);
        if (!kill_broker || round != 2) return;
        Broker::Shared().Kill();
        Broker::Shared().Start();
      }));
    }
    doomed.Launch();
    doomed.AwaitServing();
  }
  const RunningDaemon late(Joined(flags, {"--in-memory"}));
  for (const RunningDaemon* daemon : {&live, &std::as_const(doomed), &late}) {
    EXPECT_TRUE(AnswersAsFor(daemon->NewClient(), model.AsEdges())) << "seed " << seed;
    EXPECT_EQ(SkippedBy(*daemon), 0);
  }
  EXPECT_TRUE(HasLogged(doomed, "loading "));
}

TEST(Order, OfMixedWritersGivesTheModelsGraphThroughKillsOfADaemon) { CheckMixedWriters(1, false); }

TEST(SlowOrder, OfMixedWritersGivesTheModelsGraphThroughKillsOfADaemonAndTheBroker) {
  for (uint64_t seed = 2; seed < 6; ++seed) CheckMixedWriters(seed, /*kill_broker=*/seed == 2);
}

}  // namespace
}  // namespace twohop
