// The daemon cuts a query about many vertices into parts, for its cores.

#include <gmock/gmock.h>

#include "tests/support/running_daemon.h"
#include "tests/support/shapes.h"

namespace twohop {
namespace {

TEST(Parts, GiveEachVertexTheAnswerThatItGetsAlone) {
  const RunningDaemon daemon;
  const Client client = daemon.NewClient();
  const TextEdges edges = MessyStream(2000, 20'000, 5);
  ASSERT_OK(SendAll(client, edges));
  const v1::Header header = client.Settle()->header();
  Arguments ids = {"unknown"};
  for (const auto& [u, v] : std::span(edges).first(100)) ids.push_back(u);

  const auto expect_alike = [&](auto ask) {
    const auto all = ask(std::span<const std::string>(ids)).value();
    EXPECT_EQ(all.header().SerializeAsString(), header.SerializeAsString());
    ASSERT_EQ(all.results_size(), ids.size());
    for (int i = 0; i < all.results_size(); ++i) {
      EXPECT_EQ(all.results(i).DebugString(), ask({&ids[i], 1}).value().results(0).DebugString());
    }
  };
  using Ids = std::span<const std::string>;
  expect_alike([&](Ids some) { return client.Size(some, v1::MODE_EXACT, v1::NEIGHBOURHOOD_B3); });
  expect_alike([&](Ids some) { return client.Score(some); });
  expect_alike([&](Ids some) {
    TextEdges pairs;
    for (const std::string& id : some) pairs.emplace_back(id, ids.back());
    return client.Jaccard(pairs);
  });
  expect_alike([&](Ids some) {
    v1::RecommendRequest request;
    request.mutable_vertices()->Assign(some.begin(), some.end());
    return client.Recommend(request);
  });
  expect_alike([&](Ids some) {
    v1::SimilarRequest request;
    request.mutable_vertices()->Assign(some.begin(), some.end());
    return client.Similar(request);
  });
}

TEST(Parts, ShareOneLimitOnWorkHoweverUnevenTheyAre) {
  // A search from the hub reads 100,000 entries, and one from an unknown vertex none.
  const RunningDaemon daemon({"--in-memory", "--max-exact-work=20000000"});
  const Client client = daemon.NewClient();
  ASSERT_OK(SendAll(client, Stars(1, 50'000)));
  Arguments ids(200, "hub0");
  ids.resize(400, "unknown");
  EXPECT_EQ(client.Size(ids, v1::MODE_EXACT).value().results(199).size(), 50'001);
  ids.back() = "hub0";
  EXPECT_TRUE(Fails(client.Size(ids, v1::MODE_EXACT), absl::StatusCode::kResourceExhausted,
                    "more than 20000000"));
}

TEST(Parts, LeaveAnErrorItsPlaceInTheWholeList) {
  const RunningDaemon daemon;
  v1::AskRequest request;
  v1::SizeRequest& size = *request.add_queries()->mutable_size();
  for (int i = 1; i <= 100; ++i) size.add_vertices(i == 77 ? "" : "a");
  EXPECT_THAT(RawAsk(daemon).Send(request)->answers(0).message(), testing::HasSubstr("vertex 77:"));
}

}  // namespace
}  // namespace twohop
