#include "common/times.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <absl/time/civil_time.h>
#include <absl/time/time.h>
#include <fmt/core.h>

namespace twohop {
namespace {

constexpr int64_t kMicrosPerSecond = 1'000'000;
constexpr int64_t kFirstMicros = -62'135'596'800 * kMicrosPerSecond;  // The start of the year 1.
constexpr int64_t kEndMicros = 253'402'300'800 * kMicrosPerSecond;    // The end of the year 9999.

absl::Status BadTime(std::string_view text, std::string_view cause) {
  size_t size = std::min<size_t>(text.size(), 60);
  while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80) --size;
  return absl::InvalidArgumentError(
      fmt::format("'{}{}' {}", text.substr(0, size), size < text.size() ? "..." : "", cause));
}

absl::StatusOr<int64_t> CheckedMicros(int64_t micros) {
  if (micros >= kFirstMicros && micros < kEndMicros) return micros;
  return absl::InvalidArgumentError("the time is not within the years 1 to 9999");
}

absl::StatusOr<int64_t> RoundedMicros(double micros) {
  return CheckedMicros(std::abs(micros) < 1e18 ? std::llround(micros) : kEndMicros);
}

// The microseconds in the unit that a number since the epoch counts.
double MicrosPerUnit(double number) {
  const double size = std::abs(number);
  if (size < 1e11) return 1e6;
  if (size < 1e14) return 1e3;
  return size < 1e17 ? 1 : 1e-3;
}

template <typename Number>
std::optional<Number> WholeTextAs(std::string_view text) {
  Number number = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  return error == std::errc() && stop == end ? std::optional(number) : std::nullopt;
}

// Takes the parts of a date off the front of a text.
struct DateScanner {
  bool Take(std::string_view word) {
    if (!rest.starts_with(word)) return false;
    rest.remove_prefix(word.size());
    return true;
  }
  size_t CountDigits() const {
    return std::ranges::find_if_not(rest, absl::ascii_isdigit) - rest.begin();
  }
  // Returns -1 if there are fewer than `least` digits.
  int TakeNumber(size_t least, size_t most) {
    const size_t digits = std::min(CountDigits(), most);
    if (digits < least) return -1;
    const int number = *WholeTextAs<int>(rest.substr(0, digits));
    rest.remove_prefix(digits);
    return number;
  }

  std::string_view rest;
};

// Returns the microseconds since midnight of "9:35", "09:35:00.250" or "9:35 PM".
std::optional<int64_t> TakeTimeOfDay(DateScanner& text) {
  int hour = text.TakeNumber(1, 2);
  const int minute = text.Take(":") ? text.TakeNumber(2, 2) : -1;
  const int second = text.Take(":") ? text.TakeNumber(2, 2) : 0;
  int64_t micros = 0;
  if (text.Take(".") || text.Take(",")) {
    for (int64_t unit = kMicrosPerSecond / 10; text.CountDigits() > 0; unit /= 10) {
      micros += unit * text.TakeNumber(1, 1);
    }
  }
  text.Take(" ");
  const bool afternoon = text.Take("PM") || text.Take("pm");
  if (afternoon || text.Take("AM") || text.Take("am")) {
    hour = hour < 1 || hour > 12 ? -1 : hour % 12 + (afternoon ? 12 : 0);
  }
  if (std::min({hour, minute, second}) < 0 || hour > 23 || minute > 59 || second > 60) return {};
  return ((hour * 60 + minute) * 60 + second) * kMicrosPerSecond + micros;
}

// Returns the microseconds by which a zone such as "Z", "UTC" or "+02:00" is ahead of UTC.
std::optional<int64_t> TakeZone(DateScanner& text) {
  text.Take(" ");
  if (text.Take("Z")) return 0;
  if (!text.Take("UTC")) text.Take("GMT");
  const bool behind = text.Take("-");
  if (!behind && !text.Take("+")) return 0;
  const int hours = text.TakeNumber(2, 2);
  const int minutes = text.Take(":") || !text.rest.empty() ? text.TakeNumber(2, 2) : 0;
  if (hours < 0 || hours > 23 || minutes < 0 || minutes > 59) return std::nullopt;
  return (hours * 60 + minutes) * kMicrosPerSecond * (behind ? -60 : 60);
}

struct WrittenDate {
  // The order that the text shows by itself.
  DateOrder order() const {
    if (year_first || second > 12) return DateOrder::kMonthFirst;
    return first > 12 ? DateOrder::kDayFirst : DateOrder::kUnknown;
  }
  // Unset if the month has no such day.
  std::optional<int64_t> Micros() const {
    const auto [month, day] =
        order() == DateOrder::kDayFirst ? std::pair(second, first) : std::pair(first, second);
    const absl::CivilDay date(year, month, day);
    if (year < 1 || date.month() != month || date.day() != day) return std::nullopt;
    return (date - absl::CivilDay(1970, 1, 1)) * 86'400 * kMicrosPerSecond + after_midnight;
  }

  bool year_first = false;
  int year = 0;
  int first = 0;  // The day and the month, in the order in which they are written.
  int second = 0;
  int64_t after_midnight = 0;  // In microseconds, after the date's midnight in UTC.
};

std::optional<WrittenDate> ScanDate(std::string_view whole) {
  DateScanner text{whole};
  WrittenDate date = {.year_first = text.CountDigits() == 4};
  std::array<int, 3> numbers = {text.TakeNumber(1, date.year_first ? 4 : 2)};
  if (text.rest.find_first_of("-/.") != 0) return std::nullopt;
  const std::string_view mark = text.rest.substr(0, 1);
  for (const size_t i : {1, 2}) {
    if (!text.Take(mark)) return std::nullopt;
    numbers[i] = i == 2 && !date.year_first ? text.TakeNumber(4, 4) : text.TakeNumber(1, 2);
  }
  if (!date.year_first) std::ranges::rotate(numbers, numbers.begin() + 2);
  date.year = numbers[0];
  date.first = numbers[1];
  date.second = numbers[2];
  if (text.Take("T") || text.Take(" ") || text.Take(", ")) {
    const std::optional<int64_t> time = TakeTimeOfDay(text);
    const std::optional<int64_t> zone = TakeZone(text);
    if (!time || !zone) return std::nullopt;
    date.after_midnight = *time - *zone;
  }
  return text.rest.empty() && date.Micros() ? std::optional(date) : std::nullopt;
}

absl::StatusOr<int64_t> MicrosOfDate(std::string_view text, WrittenDate date, DateOrder learnt) {
  if (date.year_first || date.first == date.second) return CheckedMicros(*date.Micros());
  if (date.order() != DateOrder::kUnknown && learnt != DateOrder::kUnknown &&
      date.order() != learnt) {
    return BadTime(text, fmt::format("contradicts the dates before it, which have the {} first",
                                     learnt == DateOrder::kDayFirst ? "day" : "month"));
  }
  if (date.order() == DateOrder::kUnknown && learnt == DateOrder::kUnknown) {
    const char mark = text[text.find_first_of("-/.")];
    const auto colons = std::min<size_t>(std::ranges::count(text, ':'), 2);
    const bool twelve_hours = text.ends_with('M') || text.ends_with('m');
    const std::array clocks = {"", twelve_hours ? " %I:%M %p" : " %H:%M",
                               twelve_hours ? " %I:%M:%S %p" : " %H:%M:%S"};
    return BadTime(text, fmt::format("could have the day or the month first; pass --time-format "
                                     "'%d{0}%m{0}%Y{1}' or --time-format '%m{0}%d{0}%Y{1}'",
                                     mark, clocks[colons]));
  }
  if (date.order() == DateOrder::kUnknown && learnt == DateOrder::kDayFirst) {
    std::swap(date.first, date.second);
  }
  return CheckedMicros(*date.Micros());
}

bool NamesUtc(std::string_view text) {
  const std::vector<std::string> words = absl::StrSplit(std::string(text), ' ');
  return std::ranges::any_of(words, [](const std::string& word) {
    return word.ends_with("UTC") || word.ends_with("GMT") ||
           (word.ends_with('Z') && (word.size() == 1 || absl::ascii_isdigit(word[0])));
  });
}

}  // namespace

// This keeps to integers, as a double cannot hold every count of nanoseconds.
absl::StatusOr<int64_t> TimeFromNumber(int64_t number) {
  const auto unit = static_cast<int64_t>(MicrosPerUnit(static_cast<double>(number)));
  return CheckedMicros(unit > 0 ? number * unit : number / 1000 - (number % 1000 < 0 ? 1 : 0));
}

// Abseil takes these codes and ignores what they match.
absl::Status CheckTimeFormat(std::string_view format) {
  const std::string codes = absl::StrReplaceAll(std::string(format), {{"%%", ""}});
  for (const char* code : {"%j", "%U", "%W", "%V", "%G", "%g", "%C"}) {
    if (codes.find(code) == std::string::npos) continue;
    return absl::InvalidArgumentError(fmt::format(
        "--time-format cannot read {}; the date must give its year, month and day", code));
  }
  return absl::OkStatus();
}

// Abseil's %Y takes any number of digits, and so would read all of 20190613 as the year.
TimeParser::TimeParser(std::string_view format)
    : given_format_(format),
      format_(absl::StrReplaceAll(
          given_format_,
          {{"%%", "%%"}, {"%Y", "%E4Y"}, {"%S.%f", "%E*S"}, {"%S", "%E*S"}, {"%z", "%Ez"}})) {}

void TimeParser::Learn(std::string_view text) {
  if (order_ != DateOrder::kUnknown) return;
  const std::optional<WrittenDate> date = ScanDate(text);
  if (date && !date->year_first) order_ = date->order();
}

absl::StatusOr<int64_t> TimeParser::Parse(std::string_view text) const {
  if (format_ == "%s") {
    if (const auto seconds = WholeTextAs<double>(text)) {
      return RoundedMicros(*seconds * kMicrosPerSecond);
    }
  }
  if (!format_.empty()) {
    // Abseil ignores the name of a zone, and many names stand for several zones.
    if (absl::StrContains(format_, "%Z") && !absl::StrContains(format_, "%Ez") && !NamesUtc(text))
      return BadTime(text, "has a zone other than UTC; give its offset instead, which %z reads");
    absl::Time time;
    if (text.find('\0') == std::string_view::npos &&
        absl::ParseTime(format_, std::string(text), absl::UTCTimeZone(), &time, nullptr)) {
      return CheckedMicros(absl::ToUnixMicros(time));
    }
    return BadTime(text, fmt::format("does not match --time-format '{}'", given_format_));
  }
  if (const auto number = WholeTextAs<int64_t>(text)) return TimeFromNumber(*number);
  if (const std::optional<WrittenDate> date = ScanDate(text)) {
    return MicrosOfDate(text, *date, order_);
  }
  const auto number = WholeTextAs<double>(text);
  if (number && std::isfinite(*number)) return RoundedMicros(*number * MicrosPerUnit(*number));
  return BadTime(text,
                 "is no time in a known spelling; pass --time-format, as in '%d %b %Y %H:%M'");
}

bool IsDate(std::string_view text) { return ScanDate(text).has_value(); }

std::string TextOfTime(int64_t second) {
  return absl::FormatTime("%E4Y-%m-%dT%H:%M:%SZ", absl::FromUnixSeconds(second),
                          absl::UTCTimeZone());
}

}  // namespace twohop
