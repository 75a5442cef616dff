// Tags, relations and evidence, through the command line and HTTP.

#include <csignal>

#include <gmock/gmock.h>

#include "tests/end_to_end/http_support.h"

namespace twohop {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

constexpr const char* kActivity =
    "source,target,time\n"
    "acct:a,device:1,1700000000\nacct:b,device:1,1700000000\nacct:a,card:1,1700000000\n"
    "acct:a,acct:mule,1700000000\nacct:mule,acct:c,1700090000\n";

class Fraud : public testing::Test {
 protected:
  void SetUp() override { ASSERT_EQ(daemon.Cli({"ingest", "-"}, kActivity).code, 0); }

  std::string Csv(Arguments arguments, std::string_view input = "") const {
    arguments.insert(arguments.begin(), "--csv");
    const std::string out = daemon.Cli(arguments, input).out;
    return out.substr(out.find('\n') + 1);
  }
  std::string Err(const Arguments& arguments) const { return daemon.Cli(arguments).err; }

  TempDir data;
  HttpDaemon daemon{{"--data-dir", data.path(), "--directed", "--window=30d", "--clock=event"}};
};

TEST_F(Fraud, RelationsAreKeptApartByTheirPrefixes) {
  EXPECT_EQ(Csv({"neighbours", "acct:a", "--set=l2", "--direction=both", "--through=device:"}),
            "acct:b,2,1\n");
  const std::string both_kinds = "card:1,1,0\ndevice:1,1,0\n";
  EXPECT_EQ(Csv({"neighbours", "acct:a", "--among", "card:", "--among", "device:"}), both_kinds);
  EXPECT_EQ(Csv({"neighbours", "--among", "card:,device:", "acct:a"}), both_kinds);
  EXPECT_THAT(Csv({"size", "acct:a", "--among=acct:"}), StartsWith("acct:a,3,3,"));
  EXPECT_EQ(Csv({"vertices", "--among=acct:", "--within=1d"}),
            "acct:a,0\nacct:b,0\nacct:c,0\nacct:mule,1\n");
  EXPECT_THAT(Err({"size", "acct:a", "--within=31d"}),
              HasSubstr("--within is 31d, but the window"));
}

TEST_F(Fraud, AMuleShowsInAPathAndAmongCommonNeighbours) {
  EXPECT_EQ(Csv({"path", "acct:a", "acct:c"}), "0,acct:a\n1,acct:mule\n2,acct:c\n");
  EXPECT_EQ(Csv({"common", "acct:a", "acct:c", "--direction=both"}), "acct:mule,2\n");
  EXPECT_THAT(Err({"path", "acct:c", "acct:a"}), HasSubstr("no path leads from 'acct:c'"));
  EXPECT_EQ(daemon.Cli({"path", "acct:a", "nobody"}).code, 1);
}

TEST_F(Fraud, ASubgraphIsAFileThatIngestReads) {
  const std::string file =
      daemon.Cli({"subgraph", "acct:mule", "--set=b1", "--direction=both"}).out;
  EXPECT_EQ(file, "source,target,time\nacct:a,acct:mule,1700000000\nacct:mule,acct:c,1700090000\n");
  EXPECT_THAT(Csv({"ingest", "-"}, file), StartsWith("2,0,2,"));
  EXPECT_THAT(Err({"subgraph", "acct:a", "--limit=1"}), HasSubstr("--limit left out"));
}

TEST_F(Fraud, ANewAccountGetsARow) {
  const Outcome run = daemon.Cli({"--csv", "size", "--from=-"}, "acct:new\nacct:c\n");
  EXPECT_EQ(run.out,
            "vertex,degree,size,lower,upper,exact,found\n"
            "acct:new,0,0,0,0,false,false\nacct:c,0,1,1,1,true,true\n");
  EXPECT_EQ(run.code, 1);
  const Outcome allowed = daemon.Cli({"jaccard", "acct:new", "acct:a", "--allow-unknown"});
  EXPECT_EQ(std::pair(allowed.code, allowed.err), std::pair(0, std::string()));
  EXPECT_THAT(allowed.out, HasSubstr("acct:new"));
}

TEST_F(Fraud, AFilterThatMatchesNothingSaysSo) {
  EXPECT_THAT(Err({"size", "acct:a", "--tagged=bda"}), HasSubstr("no id has the tag 'bda'"));
  EXPECT_EQ(Err({"size", "acct:a", "--through=acct:", "--through=devcie:"}),
            "twohop: no id that the query met starts with 'devcie:'\n");
  EXPECT_THAT(Err({"neighbours", "acct:a", "--among=card,device"}),
              HasSubstr("each prefix by itself"));
  EXPECT_THAT(Err({"neighbours", "acct:a", "--within=1h"}),
              HasSubstr("nothing matches the filter"));
  EXPECT_THAT(Err({"size", "acct:a", "--tagged-within=1h"}), HasSubstr("needs --tagged"));
}

TEST_F(Fraud, TagsAreCountedSurviveAKillAndReadBackFromTheirExport) {
  EXPECT_EQ(Csv({"tag", "bad", "--from=-"}, "acct:mule,2023-01-01\n=gone,2023-01-01\n"), "2,2,0\n");
  EXPECT_EQ(Csv({"tag", "bad", "acct:c", "acct:mule", "acct:a"}), "3,2,1\n");
  daemon.Stop(SIGKILL);
  daemon.Launch();
  daemon.AwaitServing();
  EXPECT_THAT(Csv({"size", "acct:a", "--tagged=bad"}), testing::EndsWith(",2,2,2\n"));
  EXPECT_THAT(Csv({"size", "acct:a", "--tagged=bad", "--tagged-within=7d"}),
              testing::EndsWith(",1,1,1\n"));
  EXPECT_EQ(Csv({"neighbours", "acct:a", "--without=bad"}), "card:1,1,0\ndevice:1,1,0\n");
  EXPECT_EQ(Csv({"tags", "acct:c", "=gone"}), "acct:c,bad,1700090000\n'=gone,bad,1672531200\n");
  EXPECT_THAT(Err({"export"}), HasSubstr("export --tags"));

  const std::string exported = daemon.Cli({"export", "--tags"}).out;
  EXPECT_EQ(Csv({"untag", "bad", "acct:a", "acct:b"}), "2,1,1\n");
  ASSERT_EQ(daemon.Cli({"delete-vertex", "=gone"}).code, 0);
  EXPECT_EQ(Csv({"tags"}), "bad,2\n");
  ASSERT_EQ(daemon.Cli({"clear", "--yes"}).code, 0);
  EXPECT_EQ(Csv({"tag", "--from=-"}, exported), "4,4,0\n");
  EXPECT_EQ(daemon.Cli({"export", "--tags"}).out, exported);
  EXPECT_THAT(Err({"tag", "bad", "a", "--time=2099-01-01"}), HasSubstr("more than a day after"));
}

TEST_F(Fraud, AllOfItIsOverHttpToo) {
  EXPECT_TRUE(Replies(daemon.Post("Tag", R"({"tag":"bad","vertices":["acct:b","x"],"times":[9]})"),
                      "200", R"("tagged":"2")"));
  EXPECT_TRUE(Replies(daemon.Post("Tag", R"({"tag":"bad","vertices":["x"],"times":[1,2]})"), "400",
                      "1 vertices and 2 times"));
  EXPECT_TRUE(
      Replies(daemon.Post("Untag", R"({"tag":"bad","vertices":["x"]})"), "200", "untagged"));
  EXPECT_TRUE(Replies(daemon.Post("Tags", R"({"vertices":["acct:b"]})"), "200", R"("time":"9")"));
  EXPECT_TRUE(Replies(daemon.Post("Size", R"({"vertices":["acct:a"],"direction":"DIRECTION_BOTH",
                                              "filter":{"tagged":"bad","through":["device:"]}})"),
                      "200", R"("tagged":"1")"));
  EXPECT_TRUE(Replies(daemon.Post("Path", R"({"u":"acct:a","v":"acct:c"})"), "200", "acct:mule"));
  EXPECT_TRUE(Replies(daemon.Post("Subgraph", R"({"vertices":["acct:b"]})"), "200", "1700000000"));
  EXPECT_TRUE(Replies(daemon.Post("Vertices", R"({"pageSize":2})"), "200", "nextPageToken"));
}

TEST(TagsWithoutAWindow, AreDatedByTheTimeOfDayAndAReaderMayNotChangeThem) {
  const TempDir files;
  const RunningDaemon daemon({"--in-memory", "--token-file",
                              files.Write("write", "w1234567890123456"), "--read-only-token-file",
                              files.Write("read", "r1234567890123456")});
  const Client writer = daemon.NewClient({.token = "w1234567890123456"});
  const Client reader = daemon.NewClient({.token = "r1234567890123456"});
  v1::TagRequest request;
  request.set_tag("bad");
  request.add_vertices("b");
  EXPECT_TRUE(Fails(reader.Tag(request), absl::StatusCode::kPermissionDenied, ""));
  const int64_t before = std::time(nullptr);
  ASSERT_OK(writer.Tag(request));
  EXPECT_GE(reader.Tags(Arguments{"b"})->tags(0).time(), before);
  ASSERT_OK(SendAll(writer, TextEdges{{"a", "b"}}));
  Paths paths;
  paths.filter.set_tagged("bad");
  paths.filter.set_tagged_within_seconds(3600);
  const auto size = [&] { return reader.Size(Arguments{"a"}, {}, {}, paths); };
  EXPECT_EQ(size()->results(0).tagged(), 1);
  paths.filter.set_within_seconds(60);
  EXPECT_TRUE(Fails(size(), absl::StatusCode::kFailedPrecondition, "--window"));
}

}  // namespace
}  // namespace twohop
