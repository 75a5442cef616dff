#include "common/times.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>
#include <span>
#include <tuple>

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "common/numbers.h"
#include "common/status.h"
#include "common/text.h"

namespace twohop {
namespace {

using Formats = std::span<const char* const>;
constexpr std::array kPlainDates = {"%Y-%m-%d", "%Y/%m/%d",  "%Y.%m.%d", "%d %b %Y",
                                    "%d-%b-%Y", "%b %d, %Y", "%b %d %Y"};
constexpr std::array kDayFirstDates = {"%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y"};
constexpr std::array kMonthFirstDates = {"%m/%d/%Y", "%m.%d.%Y", "%m-%d-%Y"};

absl::Status BadTime(std::string_view text, std::string_view cause) {
  return absl::InvalidArgumentError(fmt::format("{} {}", Quoted(text), cause));
}

absl::Duration UnitOf(double number) {
  const double size = std::abs(number);
  if (size < 1e11) return absl::Seconds(1);
  if (size < 1e14) return absl::Milliseconds(1);
  return size < 1e17 ? absl::Microseconds(1) : absl::Nanoseconds(1);
}

// Reads a day, as a count since 1970, and returns what is left. Rows in order mostly have the day
// of the one before, so that is remembered.
const char* TakeDay(const char* text, Formats formats, int64_t& day) {
  thread_local std::tuple<const char* const*, std::string, int64_t> last;
  auto& [last_formats, last_text, last_day] = last;
  if (last_formats != formats.data() || !absl::StartsWith(text, last_text) ||
      absl::ascii_isdigit(text[last_text.size()])) {
    std::tm fields = {};
    const char* rest = nullptr;
    const auto fits = [&](const char* format) {
      return (rest = strptime(text, format, &fields)) != nullptr && fields.tm_year + 1900 >= 1000;
    };
    if (std::ranges::none_of(formats, fits)) return nullptr;
    const absl::CivilDay civil(fields.tm_year + 1900, fields.tm_mon + 1, fields.tm_mday);
    if (civil.day() != fields.tm_mday) return nullptr;
    last = {formats.data(), std::string(text, rest), civil - absl::CivilDay()};
  }
  day = last_day;
  return text + last_text.size();
}

// Reads what may follow a date, such as " 9:35 PM" or "T09:35:00.25", and returns what is left.
const char* TakeTimeOfDay(const char* text, std::tm& fields, double& fraction) {
  while (*text == 'T' || *text == ',' || *text == ' ') ++text;
  const char* after_seconds = strptime(text, "%H:%M:%S", &fields);
  text = after_seconds != nullptr ? after_seconds : strptime(text, "%H:%M", &fields);
  if (text == nullptr) return nullptr;
  if (*text == '.' || *text == ',') {
    for (double unit = 0.1; absl::ascii_isdigit(*++text); unit /= 10)
      fraction += unit * (*text - '0');
  }
  const char* rest = *text == '\0' || *text == 'Z' ? nullptr : strptime(text, " %p", &fields);
  if (rest == nullptr) return text;
  if (fields.tm_hour < 1 || fields.tm_hour > 12) return nullptr;
  fields.tm_hour = fields.tm_hour % 12 + (absl::ascii_tolower(rest[-2]) == 'p' ? 12 : 0);
  return rest;
}

// Reads a date in one of `formats`, which a time of day and a zone may follow.
std::optional<absl::Time> ReadDate(std::string_view whole, Formats formats,
                                   std::optional<absl::TimeZone> zone) {
  std::array<char, 64> text = {};
  if (whole.copy(text.data(), text.size() - 1) != whole.size()) return std::nullopt;
  int64_t day = 0;
  const char* rest = TakeDay(text.data(), formats, day);
  if (rest == nullptr) return std::nullopt;
  std::tm fields = {};
  double fraction = 0;
  if (*rest != '\0') rest = TakeTimeOfDay(rest, fields, fraction);
  if (rest != nullptr && *rest != '\0') {
    zone.reset();
    if (*rest == ' ') ++rest;
    if (*rest == 'Z' && rest[1] == '\0') ++rest;
    if (absl::StartsWith(rest, "UTC") || absl::StartsWith(rest, "GMT")) rest += 3;
    if (*rest != '\0') rest = strptime(rest, "%z", &fields);
  }
  if (rest != text.data() + whole.size()) return std::nullopt;
  const int64_t seconds = ((day * 24 + fields.tm_hour) * 60 + fields.tm_min) * 60 + fields.tm_sec;
  const absl::Time time = zone ? absl::FromCivil(absl::CivilSecond() + seconds, *zone)
                               : absl::FromUnixSeconds(seconds - fields.tm_gmtoff);
  return fraction == 0 ? time : time + absl::Nanoseconds(std::llround(fraction * 1e9));
}

}  // namespace

// Abseil takes these codes and ignores what they match.
absl::StatusOr<std::string> ParseTimeFormat(const std::string& format) {
  const std::string codes = absl::StrReplaceAll(format, {{"%%", ""}});
  for (const char* code : {"%j", "%U", "%W", "%V", "%G", "%g", "%C"}) {
    if (codes.find(code) == std::string::npos) continue;
    return absl::InvalidArgumentError(
        fmt::format("cannot read {}; the date must give its year, month and day", code));
  }
  if (format.empty()) return absl::InvalidArgumentError("the value is empty");
  return format;
}

absl::StatusOr<absl::Duration> ParseTimeUnit(const std::string& name) {
  absl::Duration unit = absl::Hours(24);
  if (name == "d" || (name != "m" && name.find_first_of("hsmun") == 0 && name.size() <= 2 &&
                      absl::ParseDuration("1" + name, &unit))) {
    return unit;
  }
  return absl::InvalidArgumentError("expected d, h, s, ms, us or ns, not " + Quoted(name));
}

absl::StatusOr<absl::TimeZone> ParseTimeZone(const std::string& name) {
  if (absl::TimeZone zone; absl::LoadTimeZone(name, &zone)) return zone;
  return absl::InvalidArgumentError(
      "expected a zone of the package tzdata, such as America/New_York, not " + Quoted(name));
}

// Abseil's %Y takes any number of digits, and so would read all of 20190613 as the year.
TimeParser::TimeParser(TimeSpelling spelling)
    : spelling_(std::move(spelling)),
      zone_(spelling_.zone.value_or(absl::UTCTimeZone())),
      format_(absl::StrReplaceAll(
          spelling_.format,
          {{"%%", "%%"}, {"%Y", "%E4Y"}, {"%S.%f", "%E*S"}, {"%S", "%E*S"}, {"%z", "%Ez"}})) {
  if (format_ != "%s") return;
  format_.clear();
  spelling_.unit = absl::Seconds(1);
}

void TimeParser::Learn(std::string_view text) {
  const bool day_first = ReadDate(text, kDayFirstDates, spelling_.zone).has_value();
  if (order_ == DateOrder::kUnknown &&
      day_first != ReadDate(text, kMonthFirstDates, spelling_.zone).has_value()) {
    order_ = day_first ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  }
}

absl::StatusOr<int64_t> TimeParser::Parse(std::string_view text) const {
  // The commonest spelling needs none of Abseil's arithmetic, which is exact but slow.
  const std::optional<int64_t> whole = format_.empty() ? AsNumber<int64_t>(text) : std::nullopt;
  if (whole && IsSeconds(*whole)) return *whole * 1'000'000;
  absl::Time time = absl::UnixEpoch();
  if (!format_.empty()) {
    TWOHOP_ASSIGN(time, ParseByFormat(text));
  } else if (whole) {
    // A double cannot hold every count of nanoseconds.
    time += *whole * spelling_.unit.value_or(UnitOf(static_cast<double>(*whole)));
  } else if (const auto number =
                 text.find(':') == std::string_view::npos ? ParseReal(text) : std::nullopt) {
    time += *number * spelling_.unit.value_or(UnitOf(*number)) + absl::Nanoseconds(500);
  } else {
    TWOHOP_ASSIGN(time, ParseDate(text));
  }
  constexpr absl::Time kYear1 = absl::FromUnixSeconds(-62'135'596'800);
  constexpr absl::Time kYear10000 = absl::FromUnixSeconds(253'402'300'800);
  if (time >= kYear1 && time < kYear10000) return absl::ToUnixMicros(time);
  return BadTime(text, "is not within the years 1 to 9999");
}

absl::StatusOr<int64_t> TimeParser::Parse(std::string_view date,
                                          std::string_view time_of_day) const {
  std::string day(date);
  if (!format_.empty()) {
    TWOHOP_ASSIGN(const absl::Time midnight, ParseByFormat(date));
    day = absl::FormatTime("%E4Y-%m-%d", midnight, zone_);
  }
  TWOHOP_ASSIGN(const absl::Time time, ParseDate(day.append(" ").append(time_of_day)));
  return absl::ToUnixMicros(time);
}

absl::StatusOr<absl::Time> TimeParser::ParseDate(std::string_view text) const {
  std::optional<absl::Time> time;
  if (order_ == DateOrder::kDayFirst) time = ReadDate(text, kDayFirstDates, spelling_.zone);
  if (order_ == DateOrder::kMonthFirst) time = ReadDate(text, kMonthFirstDates, spelling_.zone);
  if (!time) time = ReadDate(text, kPlainDates, spelling_.zone);
  if (time) return *time;
  const std::optional<absl::Time> day_first = ReadDate(text, kDayFirstDates, spelling_.zone);
  const std::optional<absl::Time> month_first = ReadDate(text, kMonthFirstDates, spelling_.zone);
  if (!day_first && !month_first) {
    return BadTime(text, "is no time in a known spelling; pass --time-format, as in '%d/%m/%y'");
  }
  if (order_ != DateOrder::kUnknown) {
    return BadTime(text, fmt::format("contradicts the dates before it, which have the {} first",
                                     order_ == DateOrder::kDayFirst ? "day" : "month"));
  }
  if (!day_first || !month_first || day_first == month_first)
    return day_first ? *day_first : *month_first;
  return BadTime(text, "could have the day or the month first");
}

absl::StatusOr<absl::Time> TimeParser::ParseByFormat(std::string_view text) const {
  // Abseil ignores the name of a zone, and many names stand for several zones.
  absl::TimeZone zone = zone_;
  if (absl::StrContains(format_, "%Z") && !absl::StrContains(format_, "%Ez")) {
    const auto has = [words = fmt::format("{} ", text)](const char* name) {
      return absl::StrContains(words, name);
    };
    if (!has("UTC ") && !has("GMT ") && !has("Z "))
      return BadTime(text, "has a zone other than UTC; give its offset instead, which %z reads");
    zone = absl::UTCTimeZone();
  }
  if (absl::Time time; text.find('\0') == std::string_view::npos &&
                       absl::ParseTime(format_, std::string(text), zone, &time, nullptr)) {
    return time;
  }
  return BadTime(text, fmt::format("does not match --time-format '{}'", spelling_.format));
}

bool IsDate(std::string_view text) {
  return std::ranges::any_of(std::array<Formats, 3>{kPlainDates, kDayFirstDates, kMonthFirstDates},
                             [&](Formats formats) { return !!ReadDate(text, formats, {}); });
}

bool IsEpochTime(std::string_view text) {
  const double number = ParseReal(text).value_or(0);
  const double seconds = absl::ToDoubleSeconds(number * UnitOf(number));
  return seconds >= 6e8 && seconds < 2.2e9;
}

std::string TextOfTime(int64_t second) {
  return absl::FormatTime("%E4Y-%m-%dT%H:%M:%SZ", absl::FromUnixSeconds(second),
                          absl::UTCTimeZone());
}

}  // namespace twohop
