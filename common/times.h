// Reads the time of an edge. Files and Kafka messages share this parser.
//
// A time is a count of microseconds since 1970-01-01 00:00 UTC, within the years 1 to 9999.

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <absl/status/statusor.h>
#include <absl/time/time.h>

namespace twohop {

// As the name of the column of times, this says that each edge is dated by its arrival.
inline constexpr std::string_view kNoTimeColumn = "none";

// The whole second, since the epoch, that holds a time.
inline int64_t SecondOf(int64_t time) { return time / 1'000'000 - (time % 1'000'000 < 0 ? 1 : 0); }
// Such as 2019-06-13T09:35:00Z.
std::string TextOfTime(int64_t second);

// What the user says of how times are written.
struct TimeSpelling {
  // As for strptime. %S takes a fraction too, %z takes Z and +02:00, %Z only UTC, and %s is
  // seconds.
  std::string format;
  // What a number counts, since 1970. Without it, a number below 1e11 counts seconds, below 1e14
  // milliseconds, below 1e17 microseconds, and otherwise nanoseconds.
  std::optional<absl::Duration> unit;
  // That of a time that gives none. Without it, that is UTC, whatever the machine's zone is.
  std::optional<absl::TimeZone> zone;
};

// These read the values of --time-format, --time-unit and --time-zone.
absl::StatusOr<std::string> ParseTimeFormat(const std::string& format);
absl::StatusOr<absl::Duration> ParseTimeUnit(const std::string& name);
absl::StatusOr<absl::TimeZone> ParseTimeZone(const std::string& name);

// Which of the first two numbers of a date such as 05/03/2024 is the day.
enum class DateOrder : uint8_t { kUnknown, kDayFirst, kMonthFirst };

// Without a format, it reads these spellings:
//   numbers:                    1560418500   1560418500.25   1.5604185e12
//   dates with the year first:  2019-06-13   2019/06/13 09:35   2019-06-13T09:35:00.5+02:00
//   dates with the year last:   13/06/2019 09:35   13.6.2019   6/13/2019 9:35 PM   13 Jun 2019
class TimeParser {
 public:
  explicit TimeParser(TimeSpelling spelling = {});

  // Takes the order of day and month from `text`, if it is the first text to show it. 13/06/2019
  // does, and 05/03/2024 does not.
  void Learn(std::string_view text);

  // Fails if `text` is no time, if it contradicts the order that was learnt, or if day and month
  // could be either. The message quotes the text and, where a format helps, names --time-format.
  absl::StatusOr<int64_t> Parse(std::string_view text) const;
  // Whether Parse takes this number as that many seconds.
  bool IsSeconds(uint64_t number) const {
    return format_.empty() && number < 100'000'000'000 &&
           spelling_.unit.value_or(absl::Seconds(1)) == absl::Seconds(1);
  }
  // The same for a date whose time of day, such as 9:35 PM, stands apart.
  absl::StatusOr<int64_t> Parse(std::string_view date, std::string_view time_of_day) const;

 private:
  absl::StatusOr<absl::Time> ParseDate(std::string_view text) const;
  absl::StatusOr<absl::Time> ParseByFormat(std::string_view text) const;

  TimeSpelling spelling_;
  absl::TimeZone zone_;
  std::string format_;  // As Abseil spells it.
  DateOrder order_ = DateOrder::kUnknown;
};

// Whether `text` is a date in one of those spellings, with day and month in either order.
bool IsDate(std::string_view text);

// Whether `text` counts seconds, or a smaller unit, from 1970 to a time from 1989 to 2039.
bool IsEpochTime(std::string_view text);

}  // namespace twohop
