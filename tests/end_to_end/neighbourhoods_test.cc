// Recommend, neighbours, common, and the options that choose paths, through the daemon.

#include <csignal>

#include <gmock/gmock.h>

#include "tests/support/running_daemon.h"
#include "tests/support/shapes.h"

namespace twohop {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

class Neighbourhoods : public testing::Test {
 protected:
  void Load(const TextEdges& edges, Arguments flags = {}) {
    flags.emplace_back("--in-memory");
    daemon.emplace(flags);
    ASSERT_OK(SendAll(daemon->NewClient(), edges));
    ASSERT_OK(daemon->NewClient().Settle());
  }

  std::string Csv(Arguments arguments) const {
    arguments.insert(arguments.begin(), "--csv");
    const std::string out = daemon->Cli(arguments).out;
    return out.substr(out.find('\n') + 1);
  }

  std::string Err(const Arguments& arguments) const { return daemon->Cli(arguments).err; }

  std::optional<RunningDaemon> daemon;
};

TEST_F(Neighbourhoods, SimilarFindsThoseWhoShareAnOutNeighbour) {
  Load({{"u1", "tea"}, {"u2", "tea"}}, {"--directed"});
  EXPECT_THAT(Csv({"similar", "u1"}), StartsWith("u2,"));
  const Outcome run = daemon->Cli({"--csv", "similar", "u1", "nobody", "tea", "u2", "--set=n1"});
  EXPECT_EQ(run.out, "vertex,jaccard,lower,upper,exact,for\nu2,1,1,1,true,u1\nu1,1,1,1,true,u2\n");
  EXPECT_EQ(run.code, 1);
  EXPECT_THAT(run.err, HasSubstr("unknown vertex 'nobody'"));
  EXPECT_THAT(run.err, HasSubstr("no similar vertices for 'tea': it has no neighbours"));
  EXPECT_THAT(Csv({"similar", "u1", "--include-neighbours"}), HasSubstr("tea,"));
}

TEST_F(Neighbourhoods, SimilarFindsATwinBehindAHub) {
  TextEdges edges = Stars(1, 5000);
  edges.insert(edges.end(), {{"me", "hub0"}, {"me", "card"}, {"twin", "hub0"}, {"twin", "card"}});
  Load(edges);
  EXPECT_THAT(Csv({"similar", "me", "-n", "100"}), StartsWith("twin,"));
  EXPECT_EQ(Csv({"common", "me", "twin"}), "card,2\nhub0,5002\n");
  EXPECT_EQ(Csv({"neighbors", "me", "--set=b2", "--max-degree=9"}),
            "me,0,2\ncard,1,2\nhub0,1,5002\ntwin,2,2\n");
  EXPECT_THAT(Csv({"size", "me", "--max-degree=9"}), StartsWith("me,2,4,"));
  EXPECT_THAT(Csv({"score", "me", "--max-degree=9"}), StartsWith("me,2,2.5,"));
}

TEST_F(Neighbourhoods, N1LeavesOutTheVertexAndB3GoesAHopFurther) {
  Load({{"a", "m"}, {"b", "m"}, {"b", "c"}, {"c", "d"}, {"a2", "m"}});
  EXPECT_THAT(Csv({"jaccard", "a", "a2", "--set=n1"}), StartsWith("a,a2,1,"));
  EXPECT_THAT(Csv({"size", "a", "--set=b3"}), StartsWith("a,1,5,"));
  EXPECT_THAT(Csv({"reach", "a", "d", "--set=n1"}), StartsWith("2,"));
  EXPECT_EQ(Csv({"neighbours", "a", "--set=b3", "--among=c"}), "c,3,2\n");
}

TEST_F(Neighbourhoods, EachWatcherGetsItsOwnDirection) {
  Load({{"a", "star"}, {"b", "star"}, {"c", "star"}}, {"--directed"});
  EXPECT_EQ(Csv({"top", "1", "--direction=in"}), "1,star,3,true\n");
  EXPECT_EQ(Csv({"top", "1", "--direction=in", "--full"}), "1,star,3,true\n");
  v1::WatchRequest request;
  request.set_h(1);
  EXPECT_OK(daemon->NewClient().Watch(request, [&](const v1::WatchResponse& out) {
    EXPECT_EQ(out.vertices(0).vertex(), "a");
    EXPECT_THAT(Csv({"watch", "1", "--count=1", "--direction=in"}), StartsWith("1,star,3,"));
    return false;
  }));
  EXPECT_THAT(Err({"size", "a", "--direction=in", "--mode=sketch"}),
              HasSubstr("--direction in needs a search, which --mode sketch"));
}

TEST(SketchDirection, MayChangeAtARestart) {
  const TempDir data;
  const auto check = [&](const char* flag, const std::string& direction, const char* best) {
    RunningDaemon daemon({"--data-dir", data.path(), flag});
    EXPECT_THAT(daemon.Cli({"--json", "stats"}).out,
                HasSubstr(R"("sketch_direction":")" + direction));
    if (daemon.NewClient().Stats()->edges() == 0) {
      ASSERT_OK(
          SendAll(daemon.NewClient(), TextEdges{{"a", "star"}, {"b", "star"}, {"c", "star"}}));
    }
    EXPECT_THAT(daemon.Cli({"--csv", "top", "1", "--mode=sketch"}).out, HasSubstr(best));
    EXPECT_EQ(daemon.Stop(SIGTERM), 0);
  };
  check("--directed", "out", "1,a,1,");
  check("--sketch-direction=in", "in", "1,star,3,");
  check("--sketch-direction=out", "out", "1,a,1,");
}

TEST(SketchDirection, NeedsADirectedGraph) {
  const TempDir data;
  const std::string flag = "--sketch-direction=in";
  EXPECT_THAT(RefusalOf({"--data-dir", data.path(), flag}), HasSubstr("--sketch-direction must"));
  const Outcome run = RunToEnd({kDaemonProgram, "--listen=127.0.0.1:0",
                                "--metrics-listen=127.0.0.1:0", "--in-memory", flag});
  EXPECT_EQ(run.code, 2);
  EXPECT_THAT(run.err, HasSubstr("--sketch-direction must"));
}

TEST_F(Neighbourhoods, FindSaysWhatItLeftOut) {
  Load({{"Iron Man/Tony Stark", "=stark"}, {"Iron Man/Tony Stark", "Starkey"}});
  EXPECT_EQ(Csv({"find", "STARK"}), "\"Iron Man/Tony Stark\",2\n'=stark,1\nStarkey,1\n");
  EXPECT_THAT(Err({"find", "stark", "-n", "1"}), HasSubstr("-n left out 2 of 3"));
  EXPECT_THAT(Err({"find", "stark", "--budget", "1"}), HasSubstr("did not look at every id"));
  EXPECT_THAT(Err({"find", "thor"}), HasSubstr("found no id that holds 'thor'"));
  EXPECT_EQ(daemon->Cli({"find", "iron", "man"}).code, 2);
}

TEST_F(Neighbourhoods, RecommendGivesItsReasonsAsText) {
  Load({{"u1", "=7"}, {"u1", "007"}, {"u2", "=7"}, {"u2", "007"}, {"u2", "new"}, {"u3", "007"}});
  const Arguments ask = {"recommend", "u1", "--method=common-neighbours", "-n", "1"};
  EXPECT_EQ(Csv(ask), "u1,1,u2,2,\"007, =7\",true,1\n");
  EXPECT_EQ(
      daemon
          ->Cli({"--json", "recommend", "nobody", "u1", "--method=common-neighbours", "--among=u3"})
          .out,
      R"({"for":"u1","rank":1,"vertex":"u3","score":1,"via":["007"],"complete":true,"coverage":1})"
      "\n");
  EXPECT_THAT(Csv({"recommend", "u1"}),
              testing::AllOf(StartsWith("u1,1,new,"), HasSubstr("\"'=7, 007\"")));
}

TEST_F(Neighbourhoods, AnEmptyRecommendationSaysWhatToTry) {
  Load({{"a", "b"}, {"b", "c"}});
  const Outcome run = daemon->Cli({"recommend", "a"});
  EXPECT_EQ(run.code, 0);
  EXPECT_EQ(run.out, "");
  EXPECT_THAT(run.err, HasSubstr("try --method adamic-adar"));
  EXPECT_THAT(Csv({"recommend", "a", "--method=adamic-adar"}), StartsWith("a,1,c,"));
  EXPECT_THAT(Err({"recommend", "a", "--method=adamic-adar", "--among=x"}), HasSubstr("--among"));
}

TEST_F(Neighbourhoods, BadOptionsAreNamedAsTheyWereTyped) {
  Load({{"a", "b"}});
  for (const auto& [arguments, text] : std::vector<std::pair<Arguments, std::string>>{
           {{"recommend", "a", "--budget=2"}, "--budget"},
           {{"recommend", "a", "--method=best"}, "--method"},
           {{"recommend", "a", "-n", "100001"}, "--max-query-vertices"},
           {{"recommend", "a", "--direction=in"}, "--direction is only"},
           {{"size", "a", "--max-degree=0"}, "--max-degree"},
           {{"size", "a", "--max-degree=5", "--mode=sketch"}, "--max-degree needs a search"},
           {{"reach", "a", "--set=n1", "--mode=sketch"}, "--set n1"},
           {{"top", "--max-degree=5"}, "--max-degree"},
           {{"common", "a", "b", "--set=b3"}, "--set"},
           {{"common", "a"}, "two vertices"},
           {{"common", "a", "nobody"}, "unknown vertex 'nobody'"},
           {{"neighbours", "a", "--limit=0"}, "--limit"},
           {{"similar", "a", "--include-neighbours", "--exclude-neighbours"},
            "--include-neighbours"}}) {
    const Outcome run = daemon->Cli(arguments);
    EXPECT_NE(run.code, 0) << text;
    EXPECT_THAT(run.err, HasSubstr(text));
  }
  v1::NeighboursRequest request;
  request.set_vertex("a");
  request.set_page_token("next");
  EXPECT_TRUE(Fails(daemon->NewClient().Neighbours(request).status(),
                    absl::StatusCode::kInvalidArgument, "page_token"));
}

TEST_F(Neighbourhoods, ManyVerticesAreSplitToKeepRepliesBounded) {
  Load(Ring(9), {"--max-query-vertices=20"});
  for (const char* command : {"recommend", "similar"}) {
    const Outcome run = daemon->Cli({"--json", command, "0", "1", "2", "3", "4"});
    EXPECT_EQ(std::ranges::count(run.out, '\n'), 10) << run.err;
  }
  v1::SimilarRequest request;
  for (const char* id : {"0", "1", "2"}) request.add_vertices(id);
  EXPECT_TRUE(Fails(daemon->NewClient().Similar(request).status(),
                    absl::StatusCode::kResourceExhausted, "10 results for each of 3 vertices"));
}

TEST_F(Neighbourhoods, PagesOfTheLongestIdsFitAStockClient) {
  const std::string prefix(1020, ':');
  Load(Stars(1, 5000, prefix));
  v1::NeighboursRequest request;
  request.set_vertex(prefix + "hub0");
  const auto stub = v1::GraphService::NewStub(daemon->NewChannel());
  grpc::ClientContext context;
  v1::NeighboursResponse page;
  ASSERT_OK(FromGrpc(stub->Neighbours(&context, request, &page)));
  EXPECT_EQ(page.total(), 5000);
  EXPECT_THAT(page.members_size(), testing::AllOf(testing::Gt(4000), testing::Lt(5000)));

  const v1::NeighboursResponse all = daemon->NewClient().Neighbours(request).value();
  ASSERT_EQ(all.members_size(), 5000);
  for (int i = 1; i < 5000; ++i) ASSERT_LT(all.members(i - 1).vertex(), all.members(i).vertex());
  const Outcome run = daemon->Cli({"--json", "neighbours", request.vertex(), "--limit=4500"});
  EXPECT_EQ(std::ranges::count(run.out, '\n'), 4500);
  EXPECT_THAT(run.err, HasSubstr("--limit left out 500 of 5000"));
}

TEST_F(Neighbourhoods, SmallPagesJoinIntoTheSameList) {
  Load(TwoSided(60, 20, 1));
  v1::CommonRequest request;
  request.set_u("0");
  request.set_v("1");
  request.set_set(v1::NEIGHBOURHOOD_B2);
  const v1::CommonResponse whole = daemon->NewClient().Common(request).value();
  EXPECT_GT(whole.members_size(), 10);
  request.set_page_size(3);
  EXPECT_EQ(daemon->NewClient().Common(request)->DebugString(), whole.DebugString());
}

}  // namespace
}  // namespace twohop
