// Brokers that hang or die. In a cluster of two, the second leads the topic and then fails.

#include <csignal>
#include <iostream>

#include <gmock/gmock.h>

#include "tests/kafka/sending.h"
#include "tests/kafka/test_topic.h"

namespace twohop {
namespace {

void CheckFailover(int signal) {
  Broker& leader = Broker::Second();
  const TestTopic topic(2, {}, {2, 1});
  ASSERT_TRUE(Eventually([&] { return topic.LeaderAndReplicas() == std::pair(2, 2); }));
  const Arguments flags = topic.With({"--in-memory", "--max-batch-edges=60", "--kafka-brokers",
                                      leader.address() + "," + Broker::Shared().address()});
  const RunningDaemon daemon(flags);
  const RunningDaemon replica(flags);
  const Changes stream = MessyChanges(600, 9000, signal);
  ASSERT_OK(SendThrough(daemon.NewClient(), stream, [&] {
    leader.process().Signal(signal);
    EXPECT_TRUE(Eventually([&] { return topic.LeaderAndReplicas().first == 1; }));
    const auto failed_over = std::chrono::steady_clock::now();
    EXPECT_TRUE(Eventually([&] { return SendOnce(daemon, {"a", "b"}).ok(); }));
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - failed_over;
    std::cout << "Writes resumed " << took.count() << " s after Kafka's failover.\n";
  }));
  TextEdges left = Survivors(false, stream).AsEdges();
  left.emplace_back("a", "b");
  const RunningDaemon late(flags);
  // A request that went out before the failover may yet time out, and fail a Settle.
  for (const RunningDaemon* each : {&daemon, &replica, &late})
    EXPECT_TRUE(Eventually([&] { return bool{AnswersAsFor(each->NewClient(), left)}; }));
}

TEST(SlowFailover, FromAHungAndThenFromAKilledLeaderLosesNoAcknowledgedEdge) {
  CheckFailover(SIGSTOP);
  Broker::Second().process().Signal(SIGCONT);
  CheckFailover(SIGKILL);
}

TEST(SlowFailover, IsImpossibleFromALoneHungBrokerSoCallsFailUntilItWakes) {
  const TestTopic topic(2);
  const RunningDaemon daemon(topic.With({"--in-memory", "--max-batch-edges=60"}));
  RunningDaemon stopping(topic.With({"--in-memory"}));
  const Client client = daemon.NewClient();
  const Changes stream = MessyChanges(600, 9000, 1);
  ASSERT_OK(SendThrough(client, stream, [&] {
    Broker::Shared().process().Signal(SIGSTOP);
    // This edge may yet be committed.
    EXPECT_TRUE(Fails(SendOnce(daemon, {"a", "b"}), absl::StatusCode::kUnavailable, "Kafka"));
    EXPECT_TRUE(Eventually([&] { return !*client.Healthy(); }));
    EXPECT_EQ(stopping.Stop(SIGTERM), 0);
    Broker::Shared().process().Signal(SIGCONT);
  }));
  ASSERT_OK(SendOnce(daemon, {"a", "b"}));
  TextEdges left = Survivors(false, stream).AsEdges();
  left.emplace_back("a", "b");
  EXPECT_TRUE(AnswersAsFor(client, left));
}

}  // namespace
}  // namespace twohop
