// Reach, similar, score, full harmonic centrality and watch, through the daemon.

#include <csignal>

#include <gmock/gmock.h>

#include "tests/support/running_daemon.h"

namespace twohop {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// Ada and Bob wrote p1, Ada and Cy p2, and Bob, Cy and Di p3.
constexpr const char* kPapers = "ada p1\nbob p1\nada p2\ncy p2\nbob p3\ncy p3\ndi p3\n";

class Papers : public testing::Test {
 protected:
  void SetUp() override { ASSERT_EQ(daemon.Cli({"ingest", "--no-header", "-"}, kPapers).code, 0); }

  std::string Json(Arguments arguments, std::string_view input = "") const {
    arguments.insert(arguments.begin(), "--json");
    return daemon.Cli(arguments, input).out;
  }

  RunningDaemon daemon;
};

TEST_F(Papers, SizeAndOverlapAreOfTheChosenSet) {
  EXPECT_THAT(Json({"size", "ada", "--set", "b1"}), HasSubstr(R"("size":3,)"));
  EXPECT_THAT(Json({"size", "ada"}), HasSubstr(R"("size":5,)"));
  EXPECT_THAT(Json({"size", "ada", "--set", "L2"}), HasSubstr(R"("size":2,)"));
  EXPECT_THAT(
      Json({"jaccard", "ada", "bob", "--set", "l2"}),
      HasSubstr(
          R"("jaccard":0.25,"lower":0.25,"upper":0.25,"exact":true,"intersection":1,"union":4,"containment":0.5,)"));
}

TEST_F(Papers, ReachCountsEachVertexOnceAndNamesUnknownSeeds) {
  EXPECT_EQ(Json({"reach", "--from", "-"}, "ada\ndi\nada\n"),
            "{\"size\":7,\"lower\":7,\"upper\":7,\"exact\":true}\n");
  const Outcome run = daemon.Cli({"--json", "reach", "--set", "b1", "nobody", "di"});
  EXPECT_EQ(run.code, 1);
  EXPECT_THAT(run.out, HasSubstr(R"("size":2,)"));
  EXPECT_THAT(run.err, HasSubstr("unknown vertex 'nobody'"));
  EXPECT_EQ(daemon.Cli({"reach", "ada", "--set", "l2"}).code, 2);
}

TEST_F(Papers, SimilarTakesCandidatesAndSaysWhenItSampled) {
  EXPECT_EQ(daemon.Cli({"--csv", "similar", "di", "--set", "b1"}).out,
            "vertex,jaccard,lower,upper,exact,for\nbob,0.25,0.25,0.25,true,di\ncy,0.25,0.25,0.25,"
            "true,di\n");
  const Arguments given = {"similar",      "di", "--set",         "l2",
                           "--candidates", "-",  "--min-jaccard", "0.5"};
  EXPECT_EQ(
      Json(given, "p3\nbob\nada\ndi\n"),
      "{\"vertex\":\"ada\",\"jaccard\":1,\"lower\":1,\"upper\":1,\"exact\":true,\"for\":\"di\"}\n");
  EXPECT_THAT(daemon.Cli(given, "\n").err, HasSubstr("holds no candidates"));
  EXPECT_EQ(Json({"similar", "di", "--candidates", "-", "--exclude-neighbours"}, "p3\n"), "");
  EXPECT_THAT(daemon.Cli({"similar", "di", "--max-candidates", "1"}).err,
              HasSubstr("a sample of 1 "));
  EXPECT_THAT(daemon.Cli({"similar", "di", "--max-candidates", "100001"}).err,
              HasSubstr("--max-query-vertices"));
  EXPECT_EQ(daemon.Cli({"similar", "nobody"}).code, 1);
}

TEST_F(Papers, ScoreStopsAtTwoHopsAndFullGoesOn) {
  EXPECT_THAT(Json({"score", "p3"}), HasSubstr(R"("vertex":"p3","degree":3,"score":4,)"));
  EXPECT_THAT(daemon.Cli({"top", "1", "--full"}).out, testing::ContainsRegex("1 +p3 +4.33 +yes"));
}

TEST_F(Papers, WatchPrintsARankingForEachChangeAndContinuesAfterARestart) {
  Process watch(daemon.CliCommand({"--json", "watch", "1", "--interval", "0.01"}));
  const auto shows = [&](const std::string& text) {
    return Eventually([&] { return watch.out().find(text) != std::string::npos; });
  };
  ASSERT_TRUE(shows(
      R"({"sequence":1,"settled":true,"ranking":[{"rank":1,"vertex":"p3","score":4,"exact":true}],"entered":["p3"],"left":[]})"
      "\n"));
  ASSERT_EQ(daemon.Cli({"delete-vertex", "p3"}).code, 0);
  ASSERT_TRUE(shows(R"("entered":["ada"],"left":["p3"]})"));
  daemon.Stop(SIGTERM);
  daemon.Launch();
  ASSERT_TRUE(shows(R"("ranking":[],"entered":[],"left":["ada"]})"));
  EXPECT_FALSE(watch.HasEnded());
  EXPECT_THAT(daemon.Cli({"watch", "1001"}).err, HasSubstr("top capacity"));
}

TEST_F(Papers, WatchRedrawsOnATerminalOnly) {
  const Arguments once = {"watch", "2", "--count", "1"};
  std::string command;
  for (const std::string& word : daemon.CliCommand(once)) command += "'" + word + "' ";
  EXPECT_THAT(RunToEnd({"script", "-qec", command, "/dev/null"}).out,
              testing::StartsWith("\x1b[H\x1b[Jsequence 1, settled"));
  EXPECT_THAT(daemon.Cli(once).out, testing::StartsWith("sequence 1, settled\nrank"));
}

v1::WatchRequest WatchOf(uint32_t h, uint32_t min_interval_ms) {
  v1::WatchRequest request;
  request.set_h(h);
  request.set_min_interval_ms(min_interval_ms);
  return request;
}

// Makes a star that outranks all before it, with ids long enough to fill a flow-control window.
std::string NewLeader(const Client& client, int number) {
  const std::string hub = std::string(1000, 'h') + std::to_string(number);
  TextEdges star;
  for (int leaf = 0; leaf < 40 * (number + 1); ++leaf)
    star.emplace_back(hub, hub + "." + std::to_string(leaf));
  EXPECT_OK(SendAll(client, star));
  EXPECT_OK(client.Settle());
  return hub;
}

TEST(Watch, SendsNothingSoonerThanAsked) {
  const RunningDaemon daemon;
  const Client client = daemon.NewClient();
  const auto stub = v1::GraphService::NewStub(daemon.NewChannel());
  grpc::ClientContext patient_context;
  grpc::ClientContext eager_context;
  const auto patient = stub->Watch(&patient_context, WatchOf(1, 3'600'000));
  const auto eager = stub->Watch(&eager_context, WatchOf(1, 1));
  v1::WatchResponse response;
  ASSERT_TRUE(patient->Read(&response) && eager->Read(&response));
  for (int number = 0; number < 3; ++number) {
    const std::string leader = NewLeader(client, number);
    while (response.vertices().empty() || response.vertices(0).vertex() != leader)
      ASSERT_TRUE(eager->Read(&response));
  }
  eager_context.TryCancel();
  daemon.process().Signal(SIGTERM);
  EXPECT_FALSE(patient->Read(&response));
}

TEST(Watch, SkipsToTheNewestForAClientThatStopsReading) {
  const RunningDaemon daemon;
  const Client client = daemon.NewClient();
  NewLeader(client, 5);
  const auto stub = v1::GraphService::NewStub(daemon.NewChannel());
  grpc::ClientContext context;
  const auto slow = stub->Watch(&context, WatchOf(200, 1));

  // The library's watch sees each leader in turn, which shows that there was time to send them all.
  std::string leader = client.Top(1)->vertices(0).vertex();
  int number = 5;
  ASSERT_OK(client.Watch(WatchOf(1, 1), [&](const v1::WatchResponse& now) {
    if (now.vertices(0).vertex() != leader) return true;
    if (number == 14) return false;
    leader = NewLeader(client, ++number);
    return true;
  }));

  std::set<std::string> members;
  int responses = 0;
  for (v1::WatchResponse response; !members.contains(leader); ++responses) {
    ASSERT_TRUE(slow->Read(&response));
    members.insert(response.entered().begin(), response.entered().end());
    for (const std::string& id : response.left()) EXPECT_EQ(members.erase(id), 1);
    EXPECT_EQ(members.size(), 200);
  }
  EXPECT_LE(responses, 4);
  context.TryCancel();
}

TEST(Watch, HasALimitOfItsOwn) {
  const RunningDaemon daemon({"--in-memory", "--max-watchers=1", "--max-streams=1"});
  const Client client = daemon.NewClient();
  ASSERT_OK(client.Watch({}, [&](const v1::WatchResponse& first) {
    EXPECT_THAT(first.entered(), ElementsAre());
    EXPECT_EQ(daemon.Metrics().at("twohop_watchers"), 1);
    EXPECT_TRUE(Fails(client.Watch({}, [](const auto&) { return false; }),
                      absl::StatusCode::kResourceExhausted, "--max-watchers"));
    EXPECT_OK(SendAll(client, TextEdges{{"a", "b"}}));
    return false;
  }));
  EXPECT_TRUE(Eventually([&] { return daemon.Metrics().at("twohop_watchers") == 0; }));
}

}  // namespace
}  // namespace twohop
