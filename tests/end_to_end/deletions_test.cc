#include <csignal>

#include <gmock/gmock.h>

#include "tests/support/running_daemon.h"
#include "tests/support/shapes.h"

namespace twohop {
namespace {

TEST(Delete, ReadsTheSameFilesAsIngestAndCountsWhatIsAbsent) {
  const RunningDaemon daemon;
  ASSERT_OK(
      SendAll(daemon.NewClient(), TextEdges{{"a, b", "c"}, {"c", "d"}, {"d", "e"}, {"e", "f"}}));
  EXPECT_THAT(
      daemon.Cli({"--json", "delete", "-"}, "source,target\r\nc,\"a, b\"\r\nc,nobody\r\n").out,
      testing::StartsWith(R"({"read":2,"deleted":1,"missing":1,)"));
  const Outcome run = daemon.Cli({"--json", "delete-vertex", "e", "nobody"});
  EXPECT_EQ(run.code, 0);
  EXPECT_THAT(run.out, testing::StartsWith(R"({"read":2,"deleted":1,"missing":1,"edges":2,)"));
  EXPECT_TRUE(
      AnswersAsFor(daemon.NewClient(), TextEdges{{"a, b", "a, b"}, {"c", "d"}, {"f", "f"}}));

  const std::map<std::string, double> metrics = daemon.Metrics();
  EXPECT_EQ(metrics.at(R"(twohop_edge_deletions_total{outcome="with_vertex"})"), 2);
  EXPECT_EQ(metrics.at(R"(twohop_vertex_deletions_total{outcome="missing"})"), 1);

  // Only a hub has a sketch to repair.
  ASSERT_OK(SendAll(daemon.NewClient(), Stars(1, 80)));
  ASSERT_EQ(daemon.Cli({"delete-vertex", "1", "2", "3"}).code, 0);
  ASSERT_OK(daemon.NewClient().Settle());
  EXPECT_GT(daemon.Metrics().at(R"(twohop_repairs_total{kind="two_ball"})"), 0);
}

TEST(Delete, TakesEdgesAndVerticesInOneUnaryCallOrNeither) {
  const RunningDaemon daemon;
  ASSERT_OK(SendAll(daemon.NewClient(), TextEdges{{"1", "2"}, {"2", "x"}}));
  const auto stub = v1::GraphService::NewStub(daemon.NewChannel());
  v1::DeleteRequest request;
  request.mutable_edges()->add_source_numbers(2);
  request.mutable_edges()->add_targets("1");
  request.add_vertices("");
  v1::DeleteResponse response;
  grpc::ClientContext refused;
  EXPECT_TRUE(Fails(FromGrpc(stub->Delete(&refused, request, &response)),
                    absl::StatusCode::kInvalidArgument, "vertex id is empty"));

  request.set_vertices(0, "x");
  grpc::ClientContext accepted;
  ASSERT_OK(FromGrpc(stub->Delete(&accepted, request, &response)));
  EXPECT_EQ(response.counts().ShortDebugString(),
            "deleted: 1 deleted_vertices: 1 edges_of_deleted_vertices: 1");
}

TEST(Clear, NeedsYesAndIsLoggedLikeAnyChange) {
  const TempDir data;
  RunningDaemon daemon({"--data-dir", data.path()});
  ASSERT_OK(SendAll(daemon.NewClient(), Stars(2, 80, "private")));
  ASSERT_OK(daemon.NewClient().Snapshot());
  EXPECT_EQ(daemon.Cli({"clear"}).code, 2);
  EXPECT_NE(daemon.Cli({"clear", "--yes=false"}).code, 0);
  EXPECT_EQ(daemon.Cli({"--json", "clear", "--yes"}).out,
            "{\"deleted\":162,\"edges\":160,\"sequence\":2}\n");
  ASSERT_OK(SendAll(daemon.NewClient(), Ring(5)));
  for (const int signal : {SIGKILL, SIGTERM}) {
    daemon.Stop(signal);
    daemon.Launch();
    daemon.AwaitServing();
    EXPECT_TRUE(AnswersAsFor(daemon.NewClient(), Ring(5)));
  }
  for (const auto& file : std::filesystem::directory_iterator(data.path()))
    EXPECT_THAT(ReadFile(file.path()), testing::Not(testing::HasSubstr("private")));
}

TEST(Delete, InOneStreamWithInsertionsSurvivesRestarts) {
  for (const bool directed : {false, true}) {
    const TempDir data;
    RunningDaemon daemon({"--data-dir", data.path(), directed ? "--directed" : "--shards=7",
                          "--max-batch-edges=700"});
    const Changes stream = MessyChanges(500, 9000, 1);
    for (size_t first = 0; first < stream.size(); first += 3000) {
      ASSERT_OK(SendAll(daemon.NewClient(), std::span(stream).subspan(first, 3000)));
      daemon.Stop(first == 3000 ? SIGTERM : SIGKILL);
      daemon.Launch();
      daemon.AwaitServing();
    }
    EXPECT_TRUE(AnswersAsFor(daemon.NewClient(), Survivors(directed, stream).AsEdges()));
  }
}

}  // namespace
}  // namespace twohop
