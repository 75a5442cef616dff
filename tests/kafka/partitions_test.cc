#include <csignal>
#include <list>

#include <gmock/gmock.h>

#include "tests/kafka/test_topic.h"

namespace twohop {
namespace {

TEST(Partitions, AnswerAsOneLocalDaemonWhileEachHasAReplicaLeft) {
  const TestTopic topic(2);
  const Arguments settings = {"--top-capacity=30", "--max-batch-edges=500", "--no-idle-settle"};
  const RunningDaemon local(Joined({"--in-memory"}, settings));
  std::list<RunningDaemon> daemons;
  for (const Arguments& flags : PartitionFlags(3, 4))
    daemons.emplace_back(topic.With(Joined(flags, settings)));
  RunningDaemon& first = daemons.front();
  RunningDaemon& second = *std::next(daemons.begin());
  RunningDaemon& third = *std::next(daemons.begin(), 2);

  const Changes stream = MessyChanges(3000, 20'000, 1);
  ASSERT_OK(SendAll(local.NewClient(), stream));
  ASSERT_OK(SendAll(second.NewClient(), stream));
  const Arguments ids = SomeIdsOf(local.NewClient());
  const auto stored_in = [](const RunningDaemon& daemon) {
    return daemon.Metrics().at(R"(twohop_shard_stored_sketches{shard="0"})");
  };
  for (const RunningDaemon& daemon : daemons) {
    EXPECT_TRUE(AnswerAlike(local.NewClient(), daemon.NewClient(), ids));
    EXPECT_LT(stored_in(daemon), stored_in(local));
  }
  EXPECT_OK(third.NewClient().Watch({}, [&](const v1::WatchResponse& watched) {
    v1::TopResponse top;
    *top.mutable_vertices() = watched.vertices();
    EXPECT_EQ(RankingOf(top), RankingOf(local.NewClient().Top(10).value()));
    return false;
  }));

  first.Stop(SIGKILL);
  EXPECT_TRUE(AnswerAlike(local.NewClient(), third.NewClient(), ids));
  second.Stop(SIGKILL);
  const auto names_it = [](const auto& result) {
    return Fails(result, absl::StatusCode::kUnavailable, "partition 1/3 is missing");
  };
  EXPECT_TRUE(names_it(third.NewClient().Top(5)));
  EXPECT_TRUE(names_it(third.NewClient().Size(ids, v1::MODE_SKETCH)));
  EXPECT_TRUE(names_it(third.NewClient().Watch({}, [](const auto&) { return false; })));
  EXPECT_OK(third.NewClient().Size(ids, v1::MODE_EXACT));
}

TEST(Partitions, RefuseAPeerWithOtherSettings) {
  const TestTopic topic(1);
  const std::vector<Arguments> flags = PartitionFlags(2, 2);
  const RunningDaemon daemon(topic.With(flags[0]));
  for (const auto& [flag, complaint] :
       {std::pair("--seed=5", "its --seed is 5, not 0"),
        {"--registers=64", "its --registers is 64, not 512"},
        {"--directed", "its --directed is true, not false"},
        {"--partition=1/3", "its number of partitions is 3, not 2"}}) {
    const RunningDaemon peer(topic.With(Joined(flags[1], {flag})));
    absl::Status status;
    EXPECT_TRUE(Eventually(
        [&] { return !absl::IsUnavailable(status = daemon.NewClient().Top(1).status()); }));
    EXPECT_TRUE(Fails(status, absl::StatusCode::kFailedPrecondition, complaint));
  }
}

TEST(Partitions, ThatNoPeerHoldsAreNoReasonToRetry) {
  const TestTopic topic(1);
  const RunningDaemon alone(topic.With(PartitionFlags(2, 1)[0]));
  EXPECT_TRUE(Fails(alone.NewClient().Top(1), absl::StatusCode::kFailedPrecondition,
                    "partition 1/2 is missing"));
}

TEST(Partitions, RefuseAPeerWhoseSketchesFollowTheOtherDirection) {
  const TestTopic topic(1);
  const std::vector<Arguments> flags = PartitionFlags(2, 2);
  const RunningDaemon daemon(topic.With(Joined(flags[0], {"--directed"})));
  const RunningDaemon peer(topic.With(Joined(flags[1], {"--directed", "--sketch-direction=in"})));
  absl::Status status;
  EXPECT_TRUE(Eventually(
      [&] { return !absl::IsUnavailable(status = daemon.NewClient().Top(1).status()); }));
  EXPECT_TRUE(Fails(status, absl::StatusCode::kFailedPrecondition,
                    "its --sketch-direction is in, not out"));
}

TEST(Partitions, CannotBeMadeToSettleWithAReadOnlyToken) {
  const TestTopic topic(1);
  const TempDir temp;
  const std::vector<Arguments> flags = PartitionFlags(2, 2);
  const Arguments tokens = {"--token-file", temp.Write("writers", "writer"),
                            "--read-only-token-file", temp.Write("readers", "reader")};
  const RunningDaemon daemon(topic.With(Joined(flags[0], tokens)));
  const RunningDaemon peer(topic.With(Joined(Joined(flags[1], tokens), {"--no-idle-settle"})));
  const Client writer = daemon.NewClient({.token = "writer"});
  ASSERT_OK(SendAll(writer, MessyStream(300, 5000, 1)));
  ASSERT_OK(writer.Settle());
  // The daemon calls its peer with the read-only token, and asks for a settled answer.
  const Client reader = daemon.NewClient({.token = "reader"});
  EXPECT_FALSE(reader.Top(5).value().header().settled());
  EXPECT_FALSE(peer.NewClient({.token = "reader"}).Stats()->header().settled());
  ASSERT_OK(peer.NewClient({.token = "writer"}).Settle());
  EXPECT_TRUE(reader.Top(5)->header().settled());
}

TEST(Partitions, UseTheirOwnTlsAndTokensOnEachOther) {
  const TestTopic topic(1);
  const TempDir temp;
  const std::string cert = temp.path() / "cert";
  const std::string key = temp.path() / "key";
  ASSERT_EQ(RunToEnd({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                      "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=twohop", "-addext",
                      "subjectAltName=IP:127.0.1.1,IP:127.0.1.2", "-keyout", key, "-out", cert})
                .code,
            0);
  const std::vector<Arguments> flags = PartitionFlags(2, 2);
  const auto start = [&](int index, const std::string& token) {
    return RunningDaemon(
        topic.With(Joined(flags[index], {"--tls-cert", cert, "--tls-key", key, "--tls-client-ca",
                                         cert, "--token-file", temp.Write(token, token)})));
  };
  const RunningDaemon daemon = start(0, "shared");
  const Client client = daemon.NewClient({.tls_ca = ReadFile(cert),
                                          .tls_cert = ReadFile(cert),
                                          .tls_key = ReadFile(key),
                                          .token = "shared"});
  ASSERT_OK(SendAll(client, TextEdges{{"a", "b"}, {"b", "c"}, {"c", "d"}}));
  {
    const RunningDaemon stranger = start(1, "other");
    EXPECT_TRUE(Fails(client.Top(4), absl::StatusCode::kFailedPrecondition,
                      "the token is not one of this daemon's"));
  }
  const RunningDaemon peer = start(1, "shared");
  ASSERT_TRUE(Eventually([&] { return client.Top(4).ok(); }));
  EXPECT_EQ(client.Top(4)->vertices_size(), 4);
}

}  // namespace
}  // namespace twohop
