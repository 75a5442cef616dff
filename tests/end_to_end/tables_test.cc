// What the command line does with a table that could be read in several ways.

#include <absl/strings/match.h>
#include <absl/strings/str_split.h>
#include <absl/time/clock.h>
#include <gmock/gmock.h>

#include "common/times.h"
#include "tests/support/files.h"
#include "tests/support/running_daemon.h"

namespace twohop {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// Runs each command that a stop has printed, on an empty graph, and returns the exports.
std::vector<std::string> GraphsOfEachChoice(const RunningDaemon& daemon, const Outcome& stop) {
  std::vector<std::string> graphs;
  for (const absl::string_view line : absl::StrSplit(stop.err, '\n')) {
    if (!absl::StartsWith(line, "  twohop ")) continue;
    EXPECT_EQ(daemon.Cli({"export"}).out, "source,target\n");
    RunToEnd({"/bin/sh", "-c", "PATH=$0:$PATH; " + std::string(line), ProgramFolder()});
    graphs.push_back(daemon.Cli({"export"}).out);
    daemon.Cli({"clear", "--yes"});
  }
  return graphs;
}

TEST(Tables, StopSendsNothingOfAnyFileAndPrintsCommandsThatRun) {
  const RunningDaemon daemon({"--in-memory", "--directed"});
  const TempDir temp;
  const std::string clear = temp.Write("clear.csv", "from,to,op\n");
  const std::string unclear = temp.Write("it's $(unclear).csv", "from,to,op\na,b,D\n");
  const Outcome stop = daemon.Cli({"ingest", "--", clear, unclear});
  EXPECT_THAT(GraphsOfEachChoice(daemon, stop),
              ElementsAre("source,target\n", "source,target\na,b\n"));

  EXPECT_EQ(daemon.Cli({"ingest", temp.Write("plain", "1 2\n"), unclear}).code, 1);
  EXPECT_EQ(daemon.Cli({"export"}).out, "source,target\n");
}

TEST(Tables, StepsUnderAWindowStopUntilTheyHaveAUnit) {
  const RunningDaemon daemon({"--in-memory", "--directed", "--window", "30d", "--clock", "event"});
  const std::string steps = "source,target,step\na,b,1\nb,c,2\nc,d,100\nc,e,100\n";
  EXPECT_THAT(daemon.Cli({"ingest", "-"}, steps).err, HasSubstr("ingest - --time-unit d\n"));
  EXPECT_EQ(daemon.Cli({"ingest", "-", "--time-unit", "d"}, steps).code, 0);
  const std::string exported = daemon.Cli({"export"}).out;
  EXPECT_THAT(exported, HasSubstr("c,d,8640000\n"));
  EXPECT_THAT(exported, testing::Not(HasSubstr("b,")));
}

TEST(Tables, NoticeOfLateLocalTimesNamesTheZone) {
  const RunningDaemon daemon({"--in-memory", "--window", "1h"});
  const char* zone = "Pacific/Honolulu";
  const std::string local =
      "from,to,time\na,b," +
      absl::FormatTime("%Y-%m-%d %H:%M:%S", absl::Now(), *ParseTimeZone(zone));
  EXPECT_THAT(daemon.Cli({"ingest", "-"}, local).err, HasSubstr("--time-zone"));
  EXPECT_THAT(daemon.Cli({"--json", "ingest", "-", "--time-zone", zone}, local).out,
              HasSubstr(R"("inserted":1)"));
}

TEST(Tables, DeleteTakesEveryRowUnlessTheOptionsPickSome) {
  const RunningDaemon daemon({"--in-memory", "--directed"});
  const std::string rows = "from,to,action\na,b,keep\nc,d,drop\n";
  daemon.Cli({"ingest", "-"}, rows);
  daemon.Cli({"delete", "-", "--delete-on", "drop"}, rows + "e,f,keep\n");
  EXPECT_THAT(daemon.Cli({"--json", "stats"}).out, HasSubstr(R"("vertices":4,"edges":1,)"));
  daemon.Cli({"delete", "-"}, rows);
  EXPECT_THAT(daemon.Cli({"--json", "stats"}).out, HasSubstr(R"("edges":0,)"));
}

TEST(Tables, ExportKeepsIdsThatATableWouldChange) {
  const RunningDaemon daemon({"--in-memory", "--directed"});
  const std::string exported = "source,target\n\"7.0\",\" a\"\n";
  daemon.Cli({"ingest", "-"}, exported);
  EXPECT_EQ(daemon.Cli({"export"}).out, exported);
}

}  // namespace
}  // namespace twohop
