// Reads the time of an edge. Files and Kafka messages share this parser.
//
// A time is a count of microseconds since 1970-01-01 00:00 UTC, within the years 1 to 9999. Text
// that gives no zone is in UTC, whatever the machine's zone is.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <absl/status/statusor.h>

namespace twohop {

// Tells the unit of a number since the epoch by its size: below 1e11 it counts seconds, below 1e14
// milliseconds, below 1e17 microseconds, and otherwise nanoseconds. So every unit is read right
// from March 1973 on, and small step numbers are seconds.
absl::StatusOr<int64_t> TimeFromNumber(int64_t number);

// The whole second, since the epoch, that holds a time.
inline int64_t SecondOf(int64_t time) { return time / 1'000'000 - (time % 1'000'000 < 0 ? 1 : 0); }
// Such as 2019-06-13T09:35:00Z.
std::string TextOfTime(int64_t second);

// Which of the first two numbers of a date such as 05/03/2024 is the day.
enum class DateOrder : uint8_t { kUnknown, kDayFirst, kMonthFirst };

// Fails if TimeParser would misread a code of this format, such as the day of the year.
absl::Status CheckTimeFormat(std::string_view format);

class TimeParser {
 public:
  // Reads these spellings:
  //   numbers, as TimeFromNumber does:  1560418500   1560418500.25   1.5604185e12
  //   dates with the year first:        2019-06-13   2019/06/13 09:35   2019-06-13T09:35:00.5+02:00
  //   dates with the year last:         13/06/2019 09:35   13.6.2019   6/13/2019 9:35 PM
  TimeParser() = default;
  // Reads only `format`, which is as for strptime. %S takes a fraction too, %z takes Z and +02:00,
  // %Z only UTC, and %s is seconds since the epoch. An empty format stands for the spellings above.
  explicit TimeParser(std::string_view format);

  // Takes the order of day and month from `text`, if it is the first text to show it. 13/06/2019
  // does, and 05/03/2024 does not.
  void Learn(std::string_view text);

  // Fails if `text` is no time, if it contradicts the order that was learnt, or if day and month
  // could be either. The message quotes the text and, where a format helps, names --time-format.
  absl::StatusOr<int64_t> Parse(std::string_view text) const;

 private:
  std::string given_format_;
  std::string format_;  // The same, as Abseil spells it.
  DateOrder order_ = DateOrder::kUnknown;
};

// Whether `text` is a date in one of the spellings above, with day and month in either order.
bool IsDate(std::string_view text);

}  // namespace twohop
