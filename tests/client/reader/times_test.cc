#include <string>
#include <tuple>
#include <utility>

#include <absl/strings/str_cat.h>
#include <absl/time/clock.h>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

using testing::ElementsAre;

// 2019-06-13 09:35 UTC, and a day earlier.
constexpr const char* kThursday = "1560418500000000";
constexpr const char* kWednesday = "1560332100000000";

ReadOptions WithTimes() { return {.time_use = TimeUse::kWindow}; }

TEST(TimeColumnTest, IsFoundUnaskedInEveryForm) {
  for (const char* text : {
           "1 2 5 1560418500\n",
           "from,to,born,timestamp\n1,2,1990-01-01,2019-06-13T11:35:00+02:00\n",
           "from,to,seen\n1,2,2019/06/13 09:35\n",
           "from,to,date,time\n1,2,13/06/2019 09:35,late\n",
           "from,to,date,time\n1,2,2019-06-13,09:35:00\n",
           "time,from,to,date,duration\n09:35,1,2,2019-06-13,00:03:20\n",
           "1 2 2019-06-13 09:35\n",
           R"({"from": 1, "to": 2, "date": "6/13/2019", "time": "9:35 AM"})",
           R"({"from": 1, "to": 2, "ts": 1560418500000})",
           "[[1, 2, 1560418500.0]]",
           R"({"edges": [{"data": {"source": 1, "target": 2, "at": "2019-06-13 09:35:00"}}]})",
           "graph [ edge [ source 1 target 2 value 3 time 1560418500 ] ]",
           R"(<graphml><key id="d0" for="edge" attr.name="time"/><graph><edge source="1" target="2">
              <data key="d0"> 1560418500 </data></edge></graph></graphml>)",
           R"(<gexf><graph><edges><edge source="1" target="2" start="2019-06-13T09:35:00"/></edges>
              </graph></gexf>)",
           R"(<gexf><graph><attributes class="edge"><attribute id="0" title="date"/></attributes>
              <edges><edge source="1" target="2"><attvalues><attvalue for="0" value="1560418500"/>
              </attvalues></edge></edges></graph></gexf>)",
       }) {
    const Reading reading = ReadBytes(text, WithTimes());
    ASSERT_TRUE(Gives(reading, {{"1", "2"}}, "as each edge's time")) << text;
    EXPECT_THAT(reading.details, ElementsAre(kThursday)) << text;
    EXPECT_THAT(ReadBytes(text).details, ElementsAre("")) << text;
  }
}

TEST(TimeColumnTest, EveryRowOfALongListOfIntegersHasItsTime) {
  const Reading reading = ReadBytes(Repeated("1 2 1560418500\n", 300), WithTimes());
  EXPECT_EQ(reading.details, std::vector<std::string>(300, kThursday));
}

TEST(TimeColumnTest, StepsNeedTheirColumnAndTheirUnit) {
  ReadOptions options = WithTimes();
  EXPECT_TRUE(
      Refuses(ReadBytes("1 2 7\n", options), "pass --time-column 3, or --time-column none"));
  options.time_column = "1";
  EXPECT_TRUE(Refuses(ReadBytes("7 1 2\n", options), "pass --time-unit"));
  options.times.unit = absl::Hours(1);
  const Reading reading = ReadBytes("7,1,2\n,2,3\n", options);
  EXPECT_TRUE(
      Gives(reading, {{"1", "2"}, {"2", "3"}}, "edges:2: this is the first row with no time"));
  EXPECT_THAT(reading.details, ElementsAre("25200000000", ""));
}

TEST(TimeColumnTest, SeveralPlausibleOnesAreAStop) {
  const char* text = "from,to,sent,paid\na,b,1560332100,1560418500\n";
  EXPECT_TRUE(Refuses(ReadBytes(text, WithTimes()),
                      "pass --time-column 3 for 'sent', or --time-column 4 for 'paid'"));
  EXPECT_THAT(ReadBytes(text, {.time_column = "Paid"}).details, ElementsAre(kThursday));
  EXPECT_TRUE(
      Refuses(ReadBytes("from,to,time,at\na,b,12,1560418500\n", WithTimes()), "--time-column"));
}

TEST(TimeColumnTest, OneSampledDateSettlesDayAndMonth) {
  const std::string ambiguous = "from,to,date\na,b,12/06/2019 09:35\n";
  const Reading stopped = ReadBytes(ambiguous, WithTimes());
  EXPECT_TRUE(
      Refuses(stopped, "edges:2: '12/06/2019 09:35' could have the day or the month first"));
  EXPECT_THAT(stopped.edges, testing::IsEmpty());
  EXPECT_THAT(ReadBytes(ambiguous, {.times = {"%d/%m/%Y %H:%M"}}).details, ElementsAre(kWednesday));

  const std::string settled = ambiguous + "a,b,13/06/2019 09:35\n";
  EXPECT_THAT(ReadBytes(settled, WithTimes()).details, ElementsAre(kWednesday, kThursday));
  EXPECT_TRUE(Refuses(ReadBytes(settled + Repeated("a,b,01/07/2019\n", 200) + "a,b,07/14/2019\n",
                                {.skip_bad_lines = true, .time_use = TimeUse::kWindow}),
                      "edges:204: '07/14/2019' contradicts"));
}

TEST(TimeColumnTest, OtherAmbiguitiesStopBeforeAnythingIsSent) {
  for (const std::string& rows :
       {Repeated("a,b,01/01/2019\n", 200), std::string("a,b,20190613\n"), std::string("a,b,2019\n"),
        std::string("a,b,201906\n"), std::string("a,b,930101\n"), std::string("a,b,201906130935\n"),
        std::string("a,b,43629.4\n"), std::string("a,b,Thursday\n"),
        std::string("a,b,6/13/19\n")}) {
    const Reading reading = ReadBytes("from,to,date\n" + rows, WithTimes());
    EXPECT_TRUE(Refuses(reading, "pass --time-")) << rows;
    EXPECT_THAT(reading.edges, testing::IsEmpty());
  }
}

TEST(TimeColumnTest, BadTimeIsABadLine) {
  const char* text = "from,to,time\na,b,1560418500\nb,c,soon\nc,d,1560418500\n";
  EXPECT_TRUE(Refuses(ReadBytes(text, WithTimes()), "edges:3: 'soon' is no time"));
  EXPECT_TRUE(Gives(ReadBytes(text, {.skip_bad_lines = true, .time_use = TimeUse::kWindow}),
                    {{"a", "b"}, {"c", "d"}}));
}

TEST(TimeColumnTest, TimeThatTheDaemonWouldRefuseIsABadLine) {
  const int64_t now = absl::ToUnixSeconds(absl::Now());
  const std::string soon = std::to_string(now + 86'000);
  for (const auto& [time, fault] : IdPairs{{std::to_string(now + 87'000), "more than a day after"},
                                           {"2919-06-13", "more than a day after"},
                                           {"4294967296", "more than a day after"},
                                           {"1969-12-31 23:59:59", "before 1970"},
                                           {"-1", "before 1970"}}) {
    const std::string text = absl::StrCat("from,to,time\na,b,0\nb,c,", time, "\nc,d,", soon, "\n");
    const Reading stopped = ReadBytes(text, WithTimes());
    EXPECT_TRUE(Refuses(stopped, "edges:3: the time '" + time));
    EXPECT_TRUE(Refuses(stopped, fault));
    EXPECT_EQ(stopped.edges, (IdPairs{{"a", "b"}}));
    const Reading skipped = ReadBytes(text, {.skip_bad_lines = true, .time_use = TimeUse::kWindow});
    ASSERT_TRUE(Gives(skipped, {{"a", "b"}, {"c", "d"}}, "edges:3: skipped: the time"));
    EXPECT_EQ(skipped.summary->bad_lines, 1);
    // Only a window makes it a bad line.
    EXPECT_THAT(ReadBytes(text, {.time_column = "time"}).edges, testing::SizeIs(3));
  }
}

TEST(TimeColumnTest, EmptyTimeIsABadLineOnlyWhenThoseAreSkipped) {
  for (const char* text : {"from,to,time\na,b,1560418500\nb,c,\n",
                           R"([{"from": "a", "to": "b", "time": 1560418500},

                               {"from": "b", "to": "c", "time": null}])"}) {
    const IdPairs both = {{"a", "b"}, {"b", "c"}};
    EXPECT_TRUE(
        Gives(ReadBytes(text, WithTimes()), both, "edges:3: this is the first row with no"));
    EXPECT_TRUE(Gives(ReadBytes(text, {.skip_bad_lines = true, .time_column = "time"}), both));
    const Reading skipped = ReadBytes(text, {.skip_bad_lines = true, .time_use = TimeUse::kWindow});
    ASSERT_TRUE(Gives(skipped, {{"a", "b"}}, "edges:3: skipped: the time is empty"));
    EXPECT_EQ(skipped.summary->bad_lines, 1);
  }
}

TEST(TimeColumnTest, BadTimeDoesNotChangeHowTheOthersAreRead) {
  const ReadOptions options = {.skip_bad_lines = true, .time_column = "date"};
  const std::string good = "from,to,date,time\n" + Repeated("a,b,2019-06-13,09:35\n", 2);
  for (const char* bad : {"b,c,soon,09:35\n", "b,c,2019-06-13,late\n"}) {
    EXPECT_THAT(ReadBytes(good + bad, options).details, ElementsAre(kThursday, kThursday)) << bad;
  }
  EXPECT_TRUE(Refuses(ReadBytes("from,to,date\na,b,20190613\nb,c,soon\n", options), "%Y%m%d"));
}

TEST(TimeColumnTest, WrongOptionIsExplained) {
  EXPECT_TRUE(
      Refuses(ReadBytes("from,to\na,b\n", {.time_column = "t"}), "the names are 'from', 'to'"));
  EXPECT_TRUE(Refuses(ReadBytes("1 2\n", {.time_column = "3"}), "there are 2 columns"));
  EXPECT_TRUE(Refuses(ReadBytes("1 2\n", {.time_column = "2"}), "no two columns are left"));
  EXPECT_TRUE(Refuses(ReadBytes("*Edges\n1 2 3\n", {.time_column = "3"}), "do not apply to Pajek"));
}

}  // namespace
}  // namespace twohop
