// Finds the column of the edges' times, and makes sure that they can be read in only one way.

#include <algorithm>
#include <array>

#include <absl/time/clock.h>
#include <fmt/core.h>

#include "client/reader/schema/edge_schema.h"

namespace twohop {
namespace {

bool IsTimeOfDay(std::string_view cell) { return IsDate(fmt::format("2000-01-01 {}", cell)); }

bool HoldsTimes(const TableSample& sample, size_t column, const TimeSpelling& spelling) {
  const std::vector<std::string_view> values = ValuesOf(sample.rows, column);
  if (spelling.format.empty() || spelling.format == "%s") {
    const Content content = ContentOf(sample.rows, column);
    return content == Content::kEpochTimes ||
           (content == Content::kDates && std::ranges::none_of(values, IsTimeOfDay));
  }
  const auto fits = [parser = TimeParser(spelling)](auto cell) { return parser.Parse(cell).ok(); };
  return 2 * std::ranges::count_if(values, fits) > std::ssize(values);
}

// Unset if the table has no column that could be meant.
absl::StatusOr<std::optional<size_t>> ChooseTimeColumn(const TableSample& sample,
                                                       std::span<const size_t> taken,
                                                       const EdgeOutput& out) {
  // Those that are named as times and hold them; those of which one is true; and the others.
  std::array<std::vector<size_t>, 3> ranks;
  for (size_t i = 0; i < std::min(sample.width, kMaxNamedColumns); ++i) {
    if (std::ranges::count(taken, i) > 0) continue;
    const ColumnName name(sample.name(i));
    const bool holds_times = !name.names_ids && HoldsTimes(sample, i, out.options().times);
    const size_t signs = size_t{name.IsIn("times")} + size_t{holds_times};
    if (signs > 0 || (!sample.IsUnnamed(i) && ContentOf(sample.rows, i) != Content::kNothing))
      ranks[2 - signs].push_back(i);
  }
  const auto* best = std::ranges::find_if_not(ranks, &std::vector<size_t>::empty);
  if (best == ranks.end() && !out.options().AsksForTimes()) return std::nullopt;
  if (best == ranks.end()) return out.Error(sample.line, "no column is left for the times");
  // A tag's time is in the second column, and needs no name if the options say how to read it.
  const bool is_meant = out.options().tag && out.options().AsksForTimes() && best->size() == 1;
  const bool is_known = best != &ranks.back() || is_meant;
  if (is_known && best->size() == 1) return best->front();
  if (!is_known && out.options().time_use == TimeUse::kOrder && !out.options().AsksForTimes())
    return std::nullopt;
  std::vector<Choice> choices;
  for (const size_t i : *best) {
    if (choices.size() == 4 || (!is_known && ContentOf(sample.rows, i) == Content::kWords))
      continue;
    choices.push_back({fmt::format("--time-column {}", i + 1),
                       sample.name(i).empty() ? "" : "for " + sample.Label(i)});
  }
  const char* noun = out.options().noun();
  choices.push_back({"--time-column none", fmt::format("to date each {} by its arrival", noun)});
  return out.Stop(sample.line,
                  fmt::format("{} hold the {}s' times",
                              is_known ? "several columns could" : "no column is known to", noun),
                  choices);
}

// Bank statements and web logs often have the time of day in a column of its own. A duration looks
// the same, so it must be named as a time or, with no header, follow the date.
std::optional<size_t> TimeOfDayFor(const TableSample& sample, const TimeColumn& time) {
  const size_t date = time.index;
  const auto is_day = [&](std::string_view cell) {
    return time.parser.Parse(cell, "0:00").ok() && cell.find(':') == std::string_view::npos;
  };
  const auto half_are = [&](size_t column, auto test) {
    const std::vector<std::string_view> values = ValuesOf(sample.rows, column);
    return !values.empty() && 2 * std::ranges::count_if(values, test) >= std::ssize(values);
  };
  for (size_t i = 0; i < std::min(sample.width, kMaxNamedColumns); ++i) {
    if (sample.names.empty() ? i != date + 1 : !ColumnName(sample.name(i)).IsIn("times")) continue;
    if (half_are(date, is_day) && half_are(i, IsTimeOfDay)) return i;
  }
  return std::nullopt;
}

// A count since 1970 has 9 or 10 digits in seconds, and 13, 16 or 19 in the smaller units. Any
// other number may count steps or days, or be a date such as 20190613.
absl::Status CheckUnit(const TableSample& sample, size_t column, const EdgeOutput& out) {
  std::vector<std::string_view> numbers = ValuesOf(sample.rows, column);
  const size_t others = std::erase_if(numbers, [](auto cell) { return !ParseReal(cell); });
  const auto digits = [](std::string_view cell) {
    return fmt::format("{:.0f}", *ParseReal(cell)).size();
  };
  const auto shows_unit = [&](std::string_view cell) {
    return digits(cell) == 9 || (digits(cell) > 9 && digits(cell) % 3 == 1);
  };
  if (others >= 2 * numbers.size() || std::ranges::any_of(numbers, shows_unit))
    return absl::OkStatus();
  std::vector<Choice> choices;
  const double most = *ParseReal(std::ranges::max(numbers, {}, ParseReal));
  for (const std::string unit : {"d", "h", "s", "ms", "us", "ns"}) {
    const bool is_past = absl::UnixEpoch() + most * *ParseTimeUnit(unit) < absl::Now();
    if (is_past && (unit.size() > 1) == (digits(numbers[0]) > 10))
      choices.push_back({"--time-unit " + unit});
  }
  const std::string format = std::string("%Y%m%d%H%M%S").substr(0, numbers[0].size() - 2);
  if (numbers[0].size() >= 4 && TimeParser({format}).Parse(numbers[0]).ok())
    choices.push_back({"--time-format " + format, "if it is a date"});
  return out.Stop(sample.line,
                  fmt::format("cannot tell what the time {} counts", Quoted(numbers[0])), choices);
}

// Stops unless the sample shows whether the day or the month comes first.
absl::Status CheckOrder(const TableSample& sample, const TimeColumn& time, const EdgeOutput& out) {
  if (time.parser.Parse("1/2/2000").ok()) return absl::OkStatus();
  for (const SampleRow& row : sample.rows) {
    const std::string_view text = row.cell(time.index);
    const size_t mark = text.find_first_not_of("0123456789");
    if (mark > 2 || !IsDate(text) || !IsDigits(text.substr(mark + 1, 1))) continue;
    // 01/01/2020 reads the same either way, but the rows after the sample will not.
    if (sample.complete && time.parser.Parse(text).ok()) continue;
    std::string clock = std::string(" %H:%M:%S").substr(0, 3 + 3 * std::ranges::count(text, ':'));
    if (text.ends_with('M') || text.ends_with('m')) clock.replace(2, 1, "I").append(" %p");
    if (text.find(':') == std::string_view::npos) clock.clear();
    const auto choice = [&](char first, char second) {
      return Choice{"--time-format " + ShellWord(fmt::format("%{1}{0}%{2}{0}%Y{3}", text[mark],
                                                             first, second, clock))};
    };
    return out.Stop(row.line, Quoted(text) + " could have the day or the month first",
                    {choice('d', 'm'), choice('m', 'd')});
  }
  return absl::OkStatus();
}

absl::Status CheckSampledTimes(const TableSample& sample, const TimeColumn& time,
                               const EdgeOutput& out) {
  const TimeSpelling& spelling = out.options().times;
  if (spelling.format.empty()) {
    if (!spelling.unit && out.options().time_use != TimeUse::kOrder)
      TWOHOP_TRY(CheckUnit(sample, time.index, out));
    TWOHOP_TRY(CheckOrder(sample, time, out));
  }
  // If none can be read, skipping bad lines would skip them all.
  const std::vector<std::string_view> values = ValuesOf(sample.rows, time.index);
  const auto fits = [&](std::string_view cell) { return time.parser.Parse(cell).ok(); };
  if (values.empty() || std::ranges::any_of(values, fits)) return absl::OkStatus();
  return out.Error(sample.line, MessageOf(time.parser.Parse(values[0]).status()));
}

}  // namespace

absl::StatusOr<std::optional<TimeColumn>> FindTimeColumn(const TableSample& sample,
                                                         std::span<const size_t> taken,
                                                         EdgeOutput& out) {
  const ReadOptions& options = out.options();
  if (!options.ReadsTimes()) return std::nullopt;
  std::optional<size_t> index;
  if (options.time_column.empty()) {
    TWOHOP_ASSIGN(index, ChooseTimeColumn(sample, taken, out));
    if (!index) return std::nullopt;
  } else {
    TWOHOP_ASSIGN(index, sample.Find("--time-column", options.time_column, out));
    if (std::ranges::count(taken, *index) > 0)
      return out.Error(sample.line, "--time-column gives a column of ids or actions");
  }
  TimeColumn time = {*index, TimeParser(options.times)};
  for (const std::string_view value : ValuesOf(sample.rows, *index)) time.parser.Learn(value);
  TWOHOP_TRY(CheckSampledTimes(sample, time, out));
  time.time_of_day = TimeOfDayFor(sample, time);
  out.sink().OnTimeColumn();
  // A table of tags has no other column that could be meant by this name.
  if (options.time_column.empty() && !(options.tag && sample.name(*index) == "time"))
    out.Notice(sample.line,
               fmt::format("read {} as each {}'s time", sample.Label(*index), options.noun()));
  return time;
}

}  // namespace twohop
