#include "common/times.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <ctime>
#include <span>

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

// Reads what may follow a date, such as " 9:35 PM" or "T09:35:00.25", and returns what is left.
const char* TakeTimeOfDay(const char* text, std::tm& fields, double& fraction) {
  text += std::strspn(text, "T, ");
  if ((text = strptime(text, "%H:%M", &fields)) == nullptr) return nullptr;
  if (*text == ':' && (text = strptime(text, ":%S", &fields)) == nullptr) return nullptr;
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
std::optional<absl::Time> ReadDate(std::string_view whole, Formats formats, absl::TimeZone zone) {
  std::array<char, 64> text = {};
  if (whole.copy(text.data(), text.size() - 1) != whole.size()) return std::nullopt;
  std::tm fields = {};
  const char* rest = nullptr;
  for (size_t i = 0; i < formats.size() && (rest == nullptr || fields.tm_year < 1000 - 1900); ++i)
    rest = strptime(text.data(), formats[i], &fields);
  if (rest == nullptr || fields.tm_year < 1000 - 1900) return std::nullopt;
  double fraction = 0;
  if (*rest != '\0') rest = TakeTimeOfDay(rest, fields, fraction);
  if (rest != nullptr && *rest != '\0') {
    zone = absl::UTCTimeZone();
    if (*rest == ' ') ++rest;
    if (absl::StartsWith(rest, "UTC") || absl::StartsWith(rest, "GMT")) rest += 3;
    if (*rest != '\0') rest = strptime(rest, "%z", &fields);
  }
  const absl::CivilDay day(fields.tm_year + 1900, fields.tm_mon + 1, fields.tm_mday);
  if (rest != text.data() + whole.size() || day.day() != fields.tm_mday) return std::nullopt;
  const absl::CivilSecond second(day.year(), day.month(), day.day(), fields.tm_hour, fields.tm_min,
                                 fields.tm_sec);
  const absl::Time time = zone == absl::UTCTimeZone()
                              ? absl::FromUnixSeconds(second - absl::CivilSecond())
                              : absl::FromCivil(second, zone);
  return time - absl::Seconds(fields.tm_gmtoff) + absl::Nanoseconds(std::llround(fraction * 1e9));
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
  const bool day_first = ReadDate(text, kDayFirstDates, zone_).has_value();
  if (order_ == DateOrder::kUnknown &&
      day_first != ReadDate(text, kMonthFirstDates, zone_).has_value()) {
    order_ = day_first ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  }
}

absl::StatusOr<int64_t> TimeParser::Parse(std::string_view text) const {
  absl::Time time = absl::UnixEpoch();
  if (!format_.empty()) {
    TWOHOP_ASSIGN(time, ParseByFormat(text));
  } else if (const std::optional<int64_t> whole = AsNumber<int64_t>(text)) {
    // A double cannot hold every count of nanoseconds.
    time += *whole * spelling_.unit.value_or(UnitOf(static_cast<double>(*whole)));
  } else if (const std::optional<double> number = ParseReal(text)) {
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
  if (order_ == DateOrder::kDayFirst) time = ReadDate(text, kDayFirstDates, zone_);
  if (order_ == DateOrder::kMonthFirst) time = ReadDate(text, kMonthFirstDates, zone_);
  if (time || (time = ReadDate(text, kPlainDates, zone_))) return *time;
  const std::optional<absl::Time> day_first = ReadDate(text, kDayFirstDates, zone_);
  const std::optional<absl::Time> month_first = ReadDate(text, kMonthFirstDates, zone_);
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
