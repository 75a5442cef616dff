// Single ways to pass --max-memory, or to be stuck at it.

#include <atomic>
#include <csignal>
#include <regex>
#include <thread>

#include <gmock/gmock.h>

#include "tests/end_to_end/http_support.h"
#include "tests/end_to_end/memory/memory_support.h"
#include "tests/end_to_end/memory/piece.h"
#include "tests/support/shapes.h"

namespace twohop {
namespace {

using testing::HasSubstr;

void SendRing(const Client& client, uint64_t first, uint64_t size) {
  Ingester ingester = client.Ingest().value();
  for (uint64_t i = 0; i < size; ++i) ASSERT_OK(ingester.Add(first + i, first + (i + 1) % size));
  ASSERT_OK(ingester.Settle());
}

TEST(MemoryLimit, HoldsWhenTheOnlyHubIsDeletedAndAfterARestart) {
  const TempDir data;
  RunningDaemon daemon(LimitedTo(300, data));
  ASSERT_OK(SendAll(daemon.NewClient(), Stars(1, 20'000)));
  SendRing(daemon.NewClient(), 100'000, 2'000'000);
  ASSERT_EQ(daemon.Cli({"delete-vertex", "hub0"}).code, 0);
  ASSERT_OK(daemon.NewClient().Settle());
  EXPECT_LT(daemon.process().PeakBytes(), 300 * kMiB);
  daemon.Stop(SIGKILL);
  daemon.Launch();
  daemon.AwaitServing();
  EXPECT_EQ(daemon.NewClient().Stats()->edges(), 2'000'000);
  EXPECT_LT(daemon.process().PeakBytes(), 300 * kMiB);
}

struct DenseLoad {
  Piece::Shape shape;
  uint32_t edges;
  uint32_t width;
  uint64_t limit;
  int registers;
};

TEST(MemoryLimit, HoldsForABulkLoadOfSmallHubsWhoseDirectoryThenOpens) {
  for (const auto& [shape, size, width, limit, registers] :
       {DenseLoad{Piece::kLattice, 3'000'000, 34, 192, 512},
        DenseLoad{Piece::kBlocks, 1'000'000, 40, 192, 4096},
        DenseLoad{Piece::kCliques, 1'800'000, 41, 192, 512},
        DenseLoad{Piece::kWaves, 760'000, 18, 192, 4096}}) {
    SCOPED_TRACE(int{shape});
    const TempDir data;
    RunningDaemon daemon(
        Joined(LimitedTo(limit, data), {"--registers=" + std::to_string(registers)}));
    Ingester ingester = daemon.NewClient().Ingest({.backlog_edges = size}).value();
    for (const auto& [u, v] : Piece::EdgesOf(shape, size, width)) {
      if (!ingester.Add(u, v).ok()) break;
    }
    const absl::Status status = ingester.Finish();
    EXPECT_TRUE(status.ok() || IsRefusedForMemory(status)) << status;
    EXPECT_GT(ingester.totals().inserted, size / 5);
    for (const int signal : {SIGKILL, SIGTERM, 0}) {
      ASSERT_OK(daemon.NewClient().Settle());
      EXPECT_TRUE(daemon.NewClient().Size(Arguments{"2"}).value().results(0).found());
      EXPECT_EQ(daemon.NewClient().Stats()->edges(), ingester.totals().inserted);
      EXPECT_LT(daemon.process().PeakBytes(), limit * kMiB);
      if (signal == 0) break;
      daemon.Stop(signal);
      daemon.Launch();
      ASSERT_NO_FATAL_FAILURE(daemon.AwaitServing());
    }
  }
}

TEST(MemoryLimit, ShowsWhileItRefusesAndEndsWithDeletions) {
  for (const bool by_clear : {false, true}) {
    const TempDir data;
    const RunningDaemon daemon(LimitedTo(64, data));
    const Client client = daemon.NewClient();
    EXPECT_EQ(daemon.Metrics()["twohop_memory_full"], 0);
    const uint64_t edges = FillWithDisjointEdges(client);
    ASSERT_GT(edges, 0);
    ASSERT_TRUE(Eventually([&] { return !*client.Healthy(); }));
    EXPECT_EQ(daemon.Metrics()["twohop_memory_full"], 1);
    EXPECT_TRUE(*client.Healthy("twohop.v1.GraphService"));
    EXPECT_EQ(client.Size(Arguments{"1"}, v1::MODE_EXACT)->results(0).size(), 2);
    EXPECT_OK(client.Export([](const auto& /*edges*/) { return absl::OkStatus(); }));
    EXPECT_THAT(daemon.Cli({"ingest", "-"}, TsvOf(Ring(20'000, "new"))).err,
                HasSubstr("delete vertices or edges, run twohop clear, or raise the limit"));

    if (by_clear) {
      ASSERT_OK(client.Clear());
    } else {
      Ingester ingester = client.Ingest().value();
      for (int v = 1; v <= 1'000'000; ++v) ASSERT_OK(ingester.DeleteVertex(std::to_string(v)));
      ASSERT_OK(ingester.Finish());
    }
    EXPECT_OK(SendAll(client, TextEdges{{"a", "b"}}));
    EXPECT_TRUE(Eventually([&] { return *client.Healthy(); }));
    EXPECT_EQ(daemon.Metrics()["twohop_memory_full"], 0);
    EXPECT_LT(daemon.process().PeakBytes(), 64 * kMiB);
  }
}

TEST(MemoryLimit, HoldsForJsonOverHttp) {
  const TempDir data;
  const HttpDaemon daemon(LimitedTo(64, data));
  ASSERT_GT(FillWithDisjointEdges(daemon.NewClient()), 0);
  const auto ones = [](std::string json, const char* one, int count) {
    for (int i = 1; i < count; ++i) json.append(one).append(",");
    return json + one + "]";
  };
  // The first is far larger in binary than as JSON, and the second has a long response.
  const std::string numbers = ones(R"({"edges": {"sourceNumbers": [)", "1", 500'000) + "}}";
  const std::string sizes = ones(R"({"vertices": [)", R"("1")", 8000) + "}";
  {
    std::vector<std::jthread> clients(12);
    for (std::jthread& client : clients) {
      client = std::jthread([&] {
        EXPECT_TRUE(Replies(daemon.Post("Insert", numbers), "429", "--max-memory"));
        HttpReply reply;
        // The other clients may be in its way, and then it tries again as any client should.
        EXPECT_TRUE(Eventually([&] {
          reply = daemon.Post("Size", sizes);
          return !Replies(reply, "503", "the daemon is busy");
        }));
        EXPECT_TRUE(Replies(reply, "200") || Replies(reply, "429", "--max-memory")) << reply;
      });
    }
  }
  EXPECT_TRUE(Replies(daemon.Post("Size", R"({"vertices": ["1"]})"), "200", R"("size":"2")"));
  EXPECT_LT(daemon.process().PeakBytes(), 64 * kMiB);
}

TEST(MemoryLimit, StopsAStartThatNeedsMoreAndNamesALimitThatWorks) {
  for (const int signal : {SIGKILL, SIGTERM}) {
    const TempDir data;
    RunningDaemon first(LimitedTo(1000, data));
    SendRing(first.NewClient(), 0, 1'500'000);
    first.Stop(signal);

    std::string log;
    for (const uint64_t limit : {112, 96, 80, 64}) {
      Arguments command = LimitedTo(limit, data);
      command.insert(command.begin(),
                     {kDaemonProgram, "--listen=127.0.0.1:0", "--metrics-listen=127.0.0.1:0"});
      Process refused(command);
      ASSERT_TRUE(
          Eventually([&] { return refused.PeakBytes() > limit * kMiB || refused.HasEnded(); }));
      ASSERT_LE(refused.PeakBytes(), limit * kMiB);
      EXPECT_EQ(refused.Wait(), 1);
      log = refused.err();
    }
    std::smatch needed;
    ASSERT_TRUE(std::regex_search(log, needed, std::regex(R"(needs about (\d+) MiB.* is 64 MiB)")))
        << log;
    EXPECT_LT(std::stoi(needed[1]), 500);
    const RunningDaemon second(LimitedTo(std::stoi(needed[1]), data));
    EXPECT_EQ(second.NewClient().Stats()->edges(), 1'500'000);
  }
}

TEST(MemoryLimit, HoldsAgainstManyLargeQueriesAndUnaryInsertsAtOnce) {
  const TempDir data;
  const RunningDaemon daemon(LimitedTo(128, data));
  ASSERT_OK(SendAll(daemon.NewClient(), Stars(1, 150'000)));
  v1::RecommendRequest walk;
  walk.add_vertices("0");
  walk.set_budget(1'000'000);
  v1::InsertRequest repeats;
  *repeats.mutable_edges() = IngestRequestOf(Stars(1, 20'000)).edges();

  std::atomic<int> walks = 0;
  std::atomic<int> inserts = 0;
  const auto count = [](const absl::Status& status, std::atomic<int>& successes) {
    successes += status.ok() ? 1 : 0;
    EXPECT_TRUE(status.ok() || absl::IsResourceExhausted(status)) << status;
  };
  std::vector<std::jthread> callers(16);
  for (std::jthread& caller : callers) {
    caller = std::jthread([&] {
      count(daemon.NewClient().Recommend(walk).status(), walks);
      grpc::ClientContext context;
      v1::InsertResponse response;
      const auto stub = v1::GraphService::NewStub(daemon.NewChannel());
      count(FromGrpc(stub->Insert(&context, repeats, &response)), inserts);
    });
  }
  callers.clear();
  EXPECT_GT(walks, 0);
  EXPECT_GT(inserts, 0);
  EXPECT_LT(daemon.process().PeakBytes(), 128 * kMiB);
}

// With 64 shards, the ends of 2^25 edges could be more vertices than one shard can number.
TEST(VertexLimit, RefusesABatchBeforeItIsLogged) {
  const TempDir data;
  RunningDaemon daemon({"--data-dir", data.path(), "--shards=64", "--max-memory=1T",
                        "--max-message-bytes=1G", "--max-batch-edges=100000000"});
  const std::string edges = IngestRequestOf(TextEdges(1 << 10, {"1", "2"})).SerializeAsString();
  std::string request;
  for (int i = 0; i < 1 << 15; ++i) request += edges;
  EXPECT_TRUE(Fails(ExchangeBytes(daemon.NewChannel(), "/twohop.v1.GraphService/Ingest", request),
                    absl::StatusCode::kResourceExhausted, "vertices"));
  ASSERT_OK(SendAll(daemon.NewClient(), TextEdges{{"a", "b"}}));
  daemon.Stop(SIGKILL);
  daemon.Launch();
  ASSERT_NO_FATAL_FAILURE(daemon.AwaitServing());
  EXPECT_TRUE(AnswersAsFor(daemon.NewClient(), TextEdges{{"a", "b"}}));
}

}  // namespace
}  // namespace twohop
