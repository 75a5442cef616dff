// Many clients at once, each with a legal request.

#include <csignal>
#include <list>

#include <gmock/gmock.h>

#include "common/busy.h"
#include "tests/end_to_end/http_support.h"
#include "tests/end_to_end/memory/memory_support.h"
#include "tests/support/shapes.h"

namespace twohop {
namespace {

TEST(Crowd, OfIngestCommandsAllFinish) {
  const TempDir data;
  const TempDir files;
  const RunningDaemon daemon(LimitedTo(256, data));
  const std::string file = files.Write("edges.tsv", TsvOf(Ring(200'000)));
  AllAtOnce(32, [&](size_t /*client*/) {
    const Outcome ingest = daemon.Cli({"ingest", file});
    EXPECT_EQ(ingest.code, 0) << ingest.err;
  });
  EXPECT_EQ(daemon.NewClient().Stats()->edges(), 200'000);
  EXPECT_LT(daemon.process().PeakBytes(), 256 * kMiB);
}

TEST(Crowd, OfLargeQueriesWaitTheirTurnOverGrpcAndHttp) {
  const TempDir data;
  const HttpDaemon daemon(LimitedTo(128, data));
  ASSERT_OK(SendAll(daemon.NewClient(), Ring(1000)));
  const Arguments ids = ManyIds(100'000);
  v1::SizeRequest request;
  request.mutable_vertices()->Assign(ids.begin(), ids.end());
  const std::string json = JsonAbout(ids);
  AllAtOnce(16 + 28, [&](size_t client) {
    if (client >= 16) {
      EXPECT_TRUE(Replies(HttpConnection(daemon).Post("Size", json), "200", R"("size":"5")"));
      return;
    }
    grpc::ClientContext context;
    v1::SizeResponse response;
    const auto stub = v1::GraphService::NewStub(daemon.NewChannel());
    EXPECT_OK(FromGrpc(stub->Size(&context, request, &response)));
    EXPECT_EQ(response.results_size(), ids.size());
  });
  EXPECT_LT(daemon.process().PeakBytes(), 128 * kMiB);
}

// Half of the streams send a small request first, so that their large one is not expected.
TEST(Crowd, OfAskStreamsAreAnsweredOrRefusedAsBusy) {
  const TempDir data;
  const RunningDaemon daemon(LimitedTo(128, data));
  ASSERT_OK(SendAll(daemon.NewClient(), Ring(1000)));
  v1::AskRequest request;
  for (const std::string& id : ManyIds(50'000))
    request.add_queries()->mutable_size()->add_vertices(id);
  AllAtOnce(100, [&](size_t client) {
    const RawAsk ask(daemon);
    if (client % 2 == 0) {
      ASSERT_OK(ask.Send({}));
    }
    const absl::StatusOr<v1::AskResponse> response = ask.Send(request);
    if (IsBusy(NameOverload(response.status()))) return;
    ASSERT_OK(response);
    ASSERT_EQ(response->answers_size(), request.queries_size());
    EXPECT_EQ(response->answers(999).size().results(0).size(), 5);
  });
  EXPECT_GT(daemon.Metrics()[R"(twohop_calls_total{code="OK",method="Size"})"], 0);
  EXPECT_LT(daemon.process().PeakBytes(), 128 * kMiB);
}

TEST(LargeResponse, OfManySmallAnswersIsRefusedBeforeItPassesTheLimit) {
  const TempDir data;
  const RunningDaemon daemon(LimitedTo(96, data));
  ASSERT_OK(SendAll(daemon.NewClient(), Stars(1, 500)));
  v1::AskRequest request;
  while (request.queries_size() < 30'000)
    request.add_queries()->mutable_neighbours()->set_vertex("hub0");
  EXPECT_TRUE(IsRefusedForMemory(RawAsk(daemon).Send(request)));
  EXPECT_LT(daemon.process().PeakBytes(), 96 * kMiB);
}

TEST(Crowd, OfSlowHttpRequestsTimeOutAndKeepNobodyOut) {
  const TempDir data;
  const HttpDaemon daemon(LimitedTo(128, data));
  std::list<HttpConnection> slow;
  while (slow.size() < 40) {
    const std::string head = HttpConnection::HeadOf("Size", 1'000'000);
    ASSERT_TRUE(slow.emplace_back(daemon).Send(slow.size() % 2 == 0 ? head : head.substr(0, 70)));
  }
  const std::jthread dripping([&] {
    EXPECT_TRUE(Eventually([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(250));
      slow.remove_if([](const HttpConnection& connection) { return !connection.Send(" "); });
      return slow.empty();
    }));
  });
  EXPECT_OK(daemon.NewClient().Stats());
  EXPECT_TRUE(Replies(daemon.Post("Stats", "{}"), "200"));
}

TEST(LargeRequest, IsSplitByTheClientToFitTheMemory) {
  const TempDir data;
  const RunningDaemon daemon(LimitedTo(64, data));
  ASSERT_OK(SendAll(daemon.NewClient(), Ring(1000)));
  const auto sizes = daemon.NewClient().Size(ManyIds(100'000));
  ASSERT_OK(sizes);
  ASSERT_EQ(sizes->results_size(), 100'000);
  for (int i = 0; i < 100'000; ++i) ASSERT_EQ(sizes->results(i).size(), i < 1000 ? 5 : 0) << i;
  EXPECT_GT(daemon.Metrics()[R"(twohop_calls_total{code="OK",method="Size"})"], 1);
}

TEST(LargeRequest, WithTooManyIdsIsRefusedBeforeItIsParsed) {
  const HttpDaemon daemon({"--in-memory", "--max-memory=1G"});
  const Arguments ids(4'000'000, "1");
  EXPECT_TRUE(Replies(daemon.Post("Size", JsonAbout(ids)), "429", "--max-query-vertices"));
  EXPECT_TRUE(Fails(daemon.NewClient().Size(ids), absl::StatusCode::kResourceExhausted,
                    "--max-query-vertices"));
  EXPECT_LT(daemon.process().PeakBytes(), 80 * kMiB);
}

TEST(LongList, ComesWholeFromADaemonThatCannotHoldIt) {
  const TempDir data;
  const RunningDaemon daemon(LimitedTo(96, data));
  ASSERT_OK(SendAll(daemon.NewClient(), Stars(1, 300'000)));
  v1::NeighboursRequest request;
  request.set_vertex("hub0");
  const v1::NeighboursResponse list = daemon.NewClient().Neighbours(request).value();
  Arguments expected = ManyIds(300'000);
  std::ranges::sort(expected);
  EXPECT_TRUE(std::ranges::equal(list.members(), expected, {}, &v1::Member::vertex));
  EXPECT_LT(daemon.process().PeakBytes(), 96 * kMiB);
}

TEST(FatalSignal, LogsAStack) {
  RunningDaemon daemon({"--in-memory", "--log-format=json"});
  EXPECT_EQ(daemon.Stop(SIGSEGV), 128 + SIGSEGV);
  EXPECT_THAT(
      daemon.process().err(),
      testing::ContainsRegex(R"("level":"critical","message":"[a-z ]*SIGSEGV.*#[0-9]+ twohop::)"));
}

}  // namespace
}  // namespace twohop
