#include <csignal>

#include <gmock/gmock.h>

#include "tests/support/running_daemon.h"

namespace twohop {
namespace {

// Each half of the edges is large enough to be loaded in bulk, also onto the other.
class BulkLoad : public testing::Test {
 protected:
  static double HeavyUpdates(const RunningDaemon& daemon) {
    return daemon.Metrics().at(R"(twohop_updates_total{kind="heavy"})");
  }

  // Whether the two have the same ranking, and the same estimate from each sketch of a sample.
  void ExpectSameSketches(const RunningDaemon& one, const RunningDaemon& other) const {
    Arguments ids = SomeIdsOf(one.NewClient());
    for (size_t i = 0; i < edges.size(); i += 50) ids.push_back(edges[i].first);
    const auto answers_of = [&](const Client& client) {
      EXPECT_OK(client.Settle());
      v1::SizeResponse sizes = client.Size(ids, v1::MODE_SKETCH).value();
      sizes.clear_header();
      return std::tuple(client.Stats()->edges(), sizes.SerializeAsString(),
                        RankingOf(client.Top(1000, v1::MODE_SKETCH).value()));
    };
    EXPECT_TRUE(answers_of(one.NewClient()) == answers_of(other.NewClient()));
  }

  const TextEdges edges = MessyStream(20'000, 140'000, 6);
  const TempDir temp;
  const std::string first = temp.Write("first", TsvOf(std::span(edges).first(70'000)));
  const std::string second = temp.Write("second", TsvOf(std::span(edges).last(70'000)));
  const RunningDaemon streamed;
};

TEST_F(BulkLoad, OfAFileGivesTheAnswersOfAStreamAlsoOntoAGraph) {
  const RunningDaemon loaded;
  ASSERT_EQ(loaded.Cli({"ingest", first}).code, 0);
  ASSERT_EQ(streamed.Cli({"ingest", "--incremental", first}).code, 0);
  ExpectSameSketches(loaded, streamed);
  const double heavy = HeavyUpdates(streamed);
  EXPECT_GT(heavy, 0);

  // Standard input is loaded if it is a file, and streamed if it is a pipe.
  Arguments redirected = loaded.CliCommand({"ingest", "-"});
  redirected.insert(redirected.begin(), {"sh", "-c", R"(exec "$@" < "$0")", second});
  ASSERT_EQ(RunToEnd(redirected).code, 0);
  ASSERT_EQ(streamed.Cli({"ingest", "-"}, ReadFile(second)).code, 0);
  ExpectSameSketches(loaded, streamed);
  EXPECT_GT(HeavyUpdates(streamed), heavy);
  EXPECT_EQ(HeavyUpdates(loaded), 0);
}

TEST_F(BulkLoad, GoesOnThroughAKillAndIsSettledByRecovery) {
  RunningDaemon loaded({"--data-dir", temp.path() / "data", "--no-idle-settle"});
  Ingester ingester = loaded.NewClient().Ingest({.backlog_edges = edges.size()}).value();
  constexpr size_t kBeforeKill = 100'000;
  for (const auto& [u, v] : std::span(edges).first(kBeforeKill)) ASSERT_OK(ingester.Add(u, v));
  ASSERT_TRUE(Eventually([&] { return ingester.totals().acknowledged() > 50'000; }));
  const uint64_t acknowledged = ingester.totals().inserted;
  EXPECT_GE(loaded.NewClient().Stats()->edges(), acknowledged);
  loaded.Stop(SIGKILL);
  loaded.Launch();
  loaded.AwaitServing();
  EXPECT_GE(loaded.NewClient().Stats()->edges(), acknowledged);

  for (const auto& [u, v] : std::span(edges).subspan(kBeforeKill)) ASSERT_OK(ingester.Add(u, v));
  ASSERT_OK(ingester.Finish());
  EXPECT_EQ(HeavyUpdates(loaded), 0);
  loaded.Stop(SIGKILL);
  loaded.Launch();
  loaded.AwaitServing();
  EXPECT_TRUE(loaded.NewClient().Stats()->header().settled());
  ASSERT_EQ(streamed.Cli({"ingest", "--incremental", first, second}).code, 0);
  ExpectSameSketches(loaded, streamed);
}

TEST(Backlog, ThatIsNoNumberIsRefused) {
  const RunningDaemon daemon;
  grpc::ClientContext context;
  context.AddMetadata("twohop-backlog-edges", "many");
  const auto stub = v1::GraphService::NewStub(daemon.NewChannel());
  const auto stream = stub->Ingest(&context);
  stream->WritesDone();
  EXPECT_TRUE(Fails(FromGrpc(stream->Finish()), absl::StatusCode::kInvalidArgument,
                    "twohop-backlog-edges: expected a whole number, not 'many'"));
}

}  // namespace
}  // namespace twohop
