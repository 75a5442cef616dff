#include <csignal>

#include <absl/strings/str_join.h>
#include <gmock/gmock.h>

#include "tests/support/running_daemon.h"

namespace twohop {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

class Cli : public testing::Test {
 protected:
  void SetUp() override {
    ingested = daemon.Cli({"--json", "ingest", "-"}, "a b\nb c\nc d\nb a\ne e\n");
  }

  RunningDaemon daemon;
  Outcome ingested;
  const TempDir temp;
};

TEST_F(Cli, PrintsTheDocumentedJsonKeys) {
  EXPECT_THAT(ingested.out,
              StartsWith(R"({"read":5,"inserted":3,"duplicates":1,"self_loops":1,"seconds":)"));
  EXPECT_EQ(daemon.Cli({"--json", "size", "a"}).out,
            R"({"vertex":"a","degree":1,"size":3,"lower":3,"upper":3,"exact":true,"found":true})"
            "\n");
  EXPECT_EQ(daemon.Cli({"jaccard", "a", "d", "--json"}).out,
            R"({"u":"a","v":"d","jaccard":0.5,"lower":0.5,"upper":0.5,"exact":true,)"
            R"("intersection":2,"union":4,"containment":0.6666666666666666,"intersection_lower":2,)"
            R"("intersection_upper":2,"union_lower":4,"union_upper":4,)"
            R"("containment_lower":0.6666666666666666,"containment_upper":0.6666666666666666,)"
            R"("u_found":true,"v_found":true})"
            "\n");
  EXPECT_EQ(daemon.Cli({"--json", "top", "1", "--mode", "exact"}).out,
            R"({"rank":1,"vertex":"b","score":2.5,"exact":true})"
            "\n");
  EXPECT_THAT(daemon.Cli({"--json", "stats"}).out,
              StartsWith(R"({"vertices":5,"edges":3,"sequence":1,"settled":true,)"));
  EXPECT_EQ(daemon.Cli({"--json", "settle"}).out, R"({"sequence":1,"settled":true})"
                                                  "\n");
  EXPECT_EQ(daemon.Cli({"--json", "health"}).out, R"({"serving":true})"
                                                  "\n");
}

TEST_F(Cli, PrintsTablesForPeople) {
  EXPECT_EQ(daemon.Cli({"top", "2", "--mode=exact"}).out,
            "rank  vertex  score  exact\n"
            "   1  b         2.5    yes\n"
            "   2  c         2.5    yes\n");
}

TEST_F(Cli, NamesAnUnknownVertexAndAnswersTheOthers) {
  const Outcome run =
      daemon.Cli({"--csv", "size", "--from", temp.Write("ids", "a\r\nnobody\r\n\r\ne\r\n")});
  EXPECT_EQ(run.code, 1);
  EXPECT_EQ(run.out,
            "vertex,degree,size,lower,upper,exact,found\n"
            "a,1,3,3,3,true,true\n"
            "nobody,0,0,0,0,false,false\n"
            "e,0,1,1,1,true,true\n");
  EXPECT_THAT(run.err, HasSubstr("unknown vertex 'nobody'"));
  EXPECT_THAT(daemon.Cli({"jaccard", "--from", "-"}, "a\tb\na b\n").err,
              HasSubstr(":2: expected two ids"));
  EXPECT_THAT(daemon.Cli({"size", ""}).err, HasSubstr("an id is empty"));
}

TEST_F(Cli, TakesAnyIdAndShowsItAsText) {
  const Arguments ids = {"=1+1", "[x,y]", "++", "{}", "top", "-7", "\x1b[2J\n\xc2\x9b\"", " @sum"};
  TextEdges edges;
  for (const std::string& id : ids) edges.emplace_back(id, id);
  ASSERT_OK(SendAll(daemon.NewClient(), edges));
  const auto column = [&](const char* format) {
    Arguments command = {format, "size"};
    command.insert(command.end(), ids.begin(), ids.end());
    return daemon.Cli(command).out;
  };
  const std::string rest = ",0,1,1,1,true,true\n";
  EXPECT_EQ(column("--csv"), "vertex,degree,size,lower,upper,exact,found\n" +
                                 absl::StrJoin({"'=1+1", "\"[x,y]\"", "'++", "{}", "top", "'-7",
                                                R"("\x1b[2J\x0a\x9b""")", "\"' @sum\""},
                                               rest) +
                                 rest);
  EXPECT_THAT(column("--json"), HasSubstr(R"("\u001b[2J\u000a\u009b\"")"));
  EXPECT_THAT(column("--insecure"), HasSubstr(R"(\x1b[2J\x0a\x9b")"));
  EXPECT_THAT(daemon.Cli({"size", "--", "--json\x1b"}).err,
              HasSubstr(R"(unknown vertex '--json\x1b')"));
}

TEST_F(Cli, ABadLineIsNamedWithTheEdgesAcknowledgedOrIsSkippedOnRequest) {
  const std::string file = temp.Write("edges.csv", "source,target\n1,2\n2,3\n4\n5,6\n");
  const Outcome stopped = daemon.Cli({"ingest", file});
  EXPECT_EQ(stopped.code, 1);
  EXPECT_THAT(stopped.err,
              testing::AllOf(HasSubstr("edges.csv:4: "), HasSubstr("2 edges were acknowledged")));
  EXPECT_THAT(daemon.Cli({"--json", "ingest", "--skip-bad-lines", file}).out,
              StartsWith(R"({"read":3,"inserted":1,"duplicates":2,"self_loops":0,"bad_lines":1,)"));
}

TEST_F(Cli, IngestObeysAnActionColumnAndCountsRowsThatLackAnId) {
  const std::string changes = "from,to,op\nx,y,add\ny,z,add\nx,y,del\nx,z,del\nx,,add\n";
  EXPECT_THAT(
      daemon.Cli({"--json", "ingest", "-"}, changes).out,
      testing::AllOf(HasSubstr(R"("inserted":2,"duplicates":0,"self_loops":0,"bad_lines":1)"),
                     HasSubstr(R"("deleted":1,"missing":1,"late":0,"expired":0})")));
  EXPECT_THAT(daemon.Cli({"--json", "ingest", "--ignore-actions", "-"}, changes).out,
              HasSubstr(R"("inserted":2,"duplicates":2,)"));
  EXPECT_THAT(
      daemon.Cli({"--json", "ingest", "--dry-run", "--time-format=%d.%m.%y", "-"}, "x y 02.01.24\n")
          .out,
      HasSubstr(R"({"source":"x","target":"y","time":"2024-01-02T00:00:00Z"})"));
}

TEST_F(Cli, ReadsManyFilesEachWithItsOwnHeaderAndPassesOnTheOptions) {
  const std::string first = temp.Write("1.csv", "n,who,what\n0,x,x\n");
  const std::string second = temp.Write("2.csv", "what;who\nz;x\n");
  ASSERT_EQ(
      daemon.Cli({"ingest", first, second, "--columns", "who,what", "--prefixes", "u:,i:"}).code,
      0);
  EXPECT_THAT(daemon.Cli({"--json", "size", "u:x"}).out, HasSubstr(R"("degree":2)"));
}

TEST_F(Cli, PassesOnALineFromAPipeWithoutWaitingForMore) {
  Process ingest(daemon.CliCommand({"ingest", "-"}));
  for (uint64_t i = 1; i <= 3; ++i) {
    ingest.WriteInput("0 " + std::to_string(i) + "\n");
    EXPECT_TRUE(Eventually([&] { return daemon.NewClient().Stats()->edges() == 3 + i; }));
  }
  EXPECT_EQ(ingest.Wait(), 0);
}

TEST_F(Cli, DrawsProgressOnATerminalOnly) {
  const Arguments command = daemon.CliCommand({"ingest", temp.Write("edges", "1 2\n")});
  EXPECT_THAT(RunToEnd({"script", "-qec", absl::StrJoin(command, " "), "/dev/null"}).out,
              HasSubstr("#] 100%"));
  EXPECT_EQ(RunToEnd(command).err, "");
}

TEST_F(Cli, FailsIfItsOutputCannotBeWritten) {
  const Outcome run =
      RunToEnd({"sh", "-c", absl::StrJoin(daemon.CliCommand({"export"}), " ") + " >/dev/full"});
  EXPECT_EQ(run.code, 1);
  EXPECT_THAT(run.err, HasSubstr("cannot write the output"));
}

TEST_F(Cli, WithoutADaemonSaysSoAndStillDoesADryRun) {
  daemon.Stop(SIGTERM);
  for (const Arguments& command : {Arguments{"stats"}, {"ingest", "-"}, {"health"}}) {
    const Outcome run = daemon.Cli(command);
    EXPECT_EQ(run.code, 1);
    EXPECT_THAT(run.err, HasSubstr("cannot reach twohopd at " + daemon.address()));
  }
  const Outcome dry = daemon.Cli({"ingest", "--dry-run", "-"}, "to;from\nx;y\n");
  EXPECT_EQ(dry.code, 0);
  EXPECT_THAT(dry.out, testing::AllOf(HasSubstr("semicolon"), HasSubstr("y       x")));
}

TEST(CliUse, ThatIsWrongExitsWithTwo) {
  for (Arguments command :
       std::vector<Arguments>{{},
                              {"frobnicate"},
                              {"size"},
                              {"size", "a", "--from", "f"},
                              {"size", "a", "--mode", "fast"},
                              {"size", "a", "--bogus"},
                              {"jaccard", "a"},
                              {"top", "0"},
                              {"top", "x"},
                              {"ingest"},
                              {"ingest", "f", "--columns", "1"},
                              {"ingest", "f", "--header", "--no-header"},
                              {"--json", "--csv", "stats"},
                              {"--server", "nowhere", "stats"},
                              {"stats", "extra"},
                              {"generate", "--vertices", "3", "--edges", "4"},
                              {"generate", "--vertices", "-3", "--edges", "1"}}) {
    command.insert(command.begin(), kCliProgram);
    const Outcome run = RunToEnd(command);
    EXPECT_EQ(run.code, 2) << absl::StrJoin(command, " ");
    EXPECT_THAT(run.err, StartsWith("twohop: "));
  }
}

TEST(Generate, GivesDistinctEdgesThatDependOnTheSeedAlone) {
  const auto generate = [](const char* seed) {
    return RunToEnd({kCliProgram, "generate", "--vertices=500", "--edges=4000", "--seed", seed})
        .out;
  };
  EXPECT_EQ(generate("1"), generate("1"));
  EXPECT_NE(generate("1"), generate("2"));
  EXPECT_THAT(RunningDaemon().Cli({"--json", "ingest", "-"}, generate("1")).out,
              StartsWith(R"({"read":4000,"inserted":4000,)"));
}

TEST(Export, ReadsBackToTheSameGraphWhateverTheIds) {
  TextEdges edges = MessyStream(800, 5000, 6);
  for (const std::string& id :
       Arguments{"a,b", "\"", " x ", "#c", "%", "l\r\nm", "\t", "source", "=1",
                 std::string("\0", 1), "\xef\xbb\xbf", std::string(1024, '"')}) {
    edges.emplace_back(id, "target");
    edges.emplace_back("3", id);
  }
  for (const char* direction : {"--directed=true", "--directed=false"}) {
    const RunningDaemon original({"--in-memory", direction});
    const RunningDaemon copy({"--in-memory", direction});
    EXPECT_EQ(copy.Cli({"ingest", "-"}, original.Cli({"export"}).out).code, 0);
    ASSERT_OK(SendAll(original.NewClient(), edges));
    const Outcome read = copy.Cli({"--json", "ingest", "-"}, original.Cli({"export"}).out);
    EXPECT_THAT(read.out, HasSubstr(R"("duplicates":0)")) << read.err;
    EXPECT_TRUE(AnswersAsFor(copy.NewClient(), edges));
  }
}

}  // namespace
}  // namespace twohop
