// Baskets, filters and tuning, through the command line.

#include <csignal>
#include <thread>

#include <fmt/core.h>

#include "tests/support/shapes.h"
#include "tests/support/walks.h"

namespace twohop {
namespace {

using testing::HasSubstr;
using testing::MatchesRegex;

TEST(Recommending, TakesABasketAndListsOfIdsAndSaysWhyAListIsShort) {
  const RunningDaemon daemon;
  ASSERT_OK(SendAll(daemon.NewClient(), TextEdges{{"u:1", "i:tea"},
                                                  {"u:1", "i:cake"},
                                                  {"u:2", "i:oil"},
                                                  {"u:2", "i:salt"},
                                                  {"u:3", "i:jam"}}));
  const auto run = [&](const Arguments& arguments, std::string_view input = "") {
    return daemon.Cli(Joined({"--csv", "recommend"}, arguments), input);
  };
  const Outcome two = run({"--basket", "i:tea", "i:oil", "--weights", "1,3"});
  EXPECT_THAT(
      two.out,
      MatchesRegex(
          "for,.*\nbasket,1,i:salt,[0-9.]+,i:oil,true,1\nbasket,2,i:cake,[0-9.]+,i:tea,true,1\n"));
  EXPECT_THAT(two.err, HasSubstr("only 2 of 10 for 'basket': no other vertex can be reached"));
  EXPECT_THAT(run({"--basket", "i:tea", "i:oil", "--exclude=-", "-n1"}, "i:cake\n").out,
              HasSubstr("1,i:salt"));
  EXPECT_THAT(run({"u:new", "--candidates=-", "--fill"}, "i:jam\ni:gone\n").out,
              testing::EndsWith("popular\nu:new,1,i:jam,0,,false,0,true\n"));
  EXPECT_EQ(run({"u:new", "--fill"}).code, 0);

  const Outcome unknown = run({"--basket", "i:tea", "i:gone"});
  EXPECT_EQ(unknown.code, 1);
  EXPECT_THAT(unknown.out, HasSubstr("i:cake"));
  EXPECT_THAT(unknown.err, HasSubstr("unknown vertex 'i:gone'"));
  EXPECT_THAT(run({"--basket", "i:tea", "--weights", "1,2"}).err,
              HasSubstr("1 items and 2 weights"));
  EXPECT_THAT(run({"i:tea", "--weights", "1"}).err, HasSubstr("--basket"));
  EXPECT_THAT(run({"u:1", "--budget=3"}).err, HasSubstr("ran out of budget"));
  EXPECT_THAT(daemon.Cli({"tune"}).err, HasSubstr("tuning needs 40 vertices"));
}

TEST(Recommending, ManyClientsGetFullListsDuringChangesAndTuning) {
  const RunningDaemon daemon;
  ASSERT_OK(SendAll(daemon.NewClient(), Niches(150, 1)));
  std::vector<std::jthread> clients(12);
  for (size_t i = 0; i < clients.size(); ++i) {
    clients[i] = std::jthread([&, i] {
      const Client client = daemon.NewClient();
      v1::RecommendRequest request;
      request.set_fill(true);
      request.add_exclude("item:1");
      i % 2 == 0 ? request.add_basket("item:30")
                 : request.add_vertices(fmt::format("user:{}", 20 * i));
      for (int turn = 0; turn < 40; ++turn) {
        const v1::RecommendResponse response = client.Recommend(request).value();
        EXPECT_EQ(response.results(0).vertices_size(), 10);
        for (const v1::Recommendation& one : response.results(0).vertices())
          EXPECT_THAT(one.vertex(),
                      testing::AllOf(testing::StartsWith("item:"), testing::Ne("item:1")));
      }
    });
  }
  const std::jthread tuner([&] { EXPECT_EQ(daemon.Cli({"tune", "--apply"}).code, 0); });
  EXPECT_OK(SendAll(daemon.NewClient(), Niches(300, 2)));
  EXPECT_EQ(daemon.Cli({"delete-vertex", "item:2", "item:30", "user:20", "user:3"}).code, 0);
}

TEST(Recommending, ATunedWalkIsStoredOnlyOnRequestAndSurvivesKillsAndSnapshots) {
  const TempDir temp;
  RunningDaemon daemon({"--data-dir", temp.path()});
  const auto after_a_kill = [&] {
    daemon.Stop(SIGKILL);
    daemon.Launch();
    daemon.AwaitServing();
    return WalkOf(daemon);
  };
  ASSERT_OK(SendAll(daemon.NewClient(), Niches(300, 1)));
  const std::string by_default = WalkOf(daemon);
  SetPoorWalk(daemon);
  const std::string poor = WalkOf(daemon);
  EXPECT_THAT(daemon.Cli({"tune", "--for", "user:"}).err, HasSubstr("pass --apply"));
  EXPECT_EQ(after_a_kill(), poor);

  EXPECT_THAT(daemon.Cli({"--json", "tune", "--for", "user:", "--apply"}).out,
              HasSubstr(R"("applied":true)"));
  const std::string tuned = WalkOf(daemon);
  EXPECT_NE(tuned, poor);
  EXPECT_NE(tuned, by_default);
  EXPECT_EQ(after_a_kill(), tuned);
  ASSERT_OK(daemon.NewClient().Snapshot());
  EXPECT_EQ(after_a_kill(), tuned);

  EXPECT_EQ(daemon.Cli({"tune", "--reset"}).code, 0);
  EXPECT_EQ(after_a_kill(), by_default);
  EXPECT_FALSE(daemon.NewClient().Stats()->tuned());
}

}  // namespace
}  // namespace twohop
