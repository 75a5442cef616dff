#include "common/times.h"

#include <tuple>
#include <utility>

#include <gmock/gmock.h>

#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

constexpr int64_t kSecond = 1'000'000;
constexpr int64_t kMorning = 1'560'418'500 * kSecond;  // 2019-06-13 09:35 UTC.
constexpr int64_t kMidnight = 1'560'384'000 * kSecond;

testing::AssertionResult IsNoTime(const TimeParser& parser, const char* text, const char* cause) {
  return Fails(parser.Parse(text), absl::StatusCode::kInvalidArgument, cause) << text;
}

TEST(Times, UnitOfANumberIsToldByItsSize) {
  for (const int64_t number :
       {kMorning / kSecond, kMorning / 1000, kMorning, kMorning * 1000 + 999})
    EXPECT_EQ(TimeParser().Parse(std::to_string(number)).value_or(0), kMorning);
  EXPECT_EQ(TimeParser().Parse("7").value_or(0), 7 * kSecond);
  EXPECT_EQ(TimeParser().Parse("-7").value_or(0), -7 * kSecond);
  EXPECT_FALSE(TimeParser().Parse("-99999999999").ok());
}

TEST(Times, UsualSpellingsNeedNoFormat) {
  for (const auto& [text, time] : {std::pair("1560418500", kMorning),
                                   {"1560418500.25", kMorning + 250'000},
                                   {"1560418500123", kMorning + 123'000},
                                   {"1.5604185e12", kMorning},
                                   {"2019-06-13T09:35:00.000+00:00", kMorning},
                                   {"2019-06-13T11:35:00.1234567+02:00", kMorning + 123'456},
                                   {"2019-06-13 04:05 -0530", kMorning},
                                   {"2019-06-13T09:35:00Z", kMorning},
                                   {"2019-06-13 09:35:00 UTC", kMorning},
                                   {"2019-06-13 09:35:07", kMorning + 7 * kSecond},
                                   {"2019/06/13 09:35", kMorning},
                                   {"2019-06-13", kMidnight},
                                   {"13/06/2019 09:35", kMorning},
                                   {"13.6.2019", kMidnight},
                                   {"6/13/2019 9:35 PM", kMorning + 43'200 * kSecond},
                                   {"6/13/2019 12:00:00 AM", kMidnight},
                                   {"13 Jun 2019 09:35", kMorning},
                                   {"June 13, 2019", kMidnight},
                                   {"01/01/1970", 0}}) {
    EXPECT_EQ(TimeParser().Parse(text).value_or(-1), time) << text;
  }
}

TEST(Times, OtherTextIsRefused) {
  for (const char* text : {"", "soon", "nan", "inf", "09:35", "2019-02-30", "2019-13-06", "6/13/19",
                           "13/13/2019", "2019-06-13 25:00", "2019-06-13 09:35 CET", "1.2.3.4"}) {
    EXPECT_TRUE(IsNoTime(TimeParser(), text, "--time-format"));
    EXPECT_FALSE(IsDate(text)) << text;
  }
  EXPECT_TRUE(IsNoTime(TimeParser(), "1e30", "years 1 to 9999"));
}

TEST(Times, DayAndMonthAreNeverGuessed) {
  TimeParser parser;
  parser.Learn("05/06/2019");
  parser.Learn("2019-06-13");
  EXPECT_TRUE(IsNoTime(parser, "12/06/2019 09:35", "the day or the month first"));
  parser.Learn("13/06/2019");
  EXPECT_EQ(parser.Parse("12/06/2019").value_or(0), kMidnight - 86'400 * kSecond);
  EXPECT_TRUE(IsNoTime(parser, "06/14/2019", "which have the day first"));
}

TEST(Times, UnitAndZoneAreObeyed) {
  const TimeParser days({.unit = *ParseTimeUnit("d")});
  EXPECT_EQ(days.Parse("1.5").value_or(0), 129'600 * kSecond);
  EXPECT_EQ(TimeParser({.unit = *ParseTimeUnit("ms")}).Parse("7").value_or(0), 7000);
  for (const char* name : {"", "m", "0", "s1s", "days"})
    EXPECT_FALSE(ParseTimeUnit(name).ok()) << name;

  const TimeParser local({.zone = *ParseTimeZone("America/New_York")});
  for (const char* text : {"2019-06-13 05:35", "2019-06-13T09:35Z", "1560418500"})
    EXPECT_EQ(local.Parse(text).value_or(0), kMorning) << text;
  EXPECT_EQ(local.Parse("2019-01-13 04:35").value_or(0), kMorning - kSecond * 86'400 * 151);
  EXPECT_FALSE(ParseTimeZone("Mars/Olympus").ok());
  EXPECT_TRUE(
      Fails(ParseTimeFormat("%Y-%j"), absl::StatusCode::kInvalidArgument, "cannot read %j"));
}

TEST(Times, FormatIsObeyed) {
  for (const auto& [format, text, time] :
       {std::tuple("%Y%m%d", "20190613", kMidnight),
        {"%d %b %Y %H:%M", "13 Jun 2019 09:35", kMorning},
        {"%m/%d/%y %I:%M %p", "6/13/19 9:35 AM", kMorning},
        {"%F %H:%M:%S.%f%z", "2019-06-13 10:35:00.5+01:00", kMorning + 500'000},
        {"%a %b %d %H:%M:%S %Z %Y", "Thu Jun 13 09:35:00 UTC 2019", kMorning},
        {"%F %H:%M %z %Z", "2019-06-13 11:35 +0200 CEST", kMorning},
        {"%s", "200000000000.5", 200'000'000'000 * kSecond + 500'000}}) {
    EXPECT_EQ(TimeParser({format}).Parse(text).value_or(-1), time) << format;
  }
  EXPECT_TRUE(IsNoTime(TimeParser({"%d/%m/%Y"}), "06/13/2019", "does not match"));
  EXPECT_TRUE(IsNoTime(TimeParser({"%d/%m/%Y"}), "infinite-future", "years 1 to 9999"));
  for (const char* text : {"2019-06-13 05:35 EDT", "2019-06-13 05:35 GMT-4"})
    EXPECT_TRUE(IsNoTime(TimeParser({"%F %H:%M %Z"}), text, "a zone other than UTC"));
}

}  // namespace
}  // namespace twohop
