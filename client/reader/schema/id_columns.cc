// Finds the columns of the source and the target.

#include <algorithm>
#include <map>
#include <numeric>
#include <ranges>
#include <set>

#include <fmt/core.h>

#include "client/reader/schema/edge_schema.h"

namespace twohop {
namespace {

using Columns = std::vector<size_t>;

absl::Status AskForColumns(const TableSample& sample, std::span<const ColumnPair> pairs,
                           std::string_view cause, const EdgeOutput& out) {
  constexpr size_t kMostChoices = 6;
  std::vector<Choice> choices;
  for (const auto& [source, target] : pairs.first(std::min(pairs.size(), kMostChoices))) {
    Choice& choice = choices.emplace_back(fmt::format("--columns {},{}", source + 1, target + 1));
    if (!sample.names.empty())
      choice.meaning = fmt::format("for {} and {}", sample.Label(source), sample.Label(target));
  }
  return out.Stop(
      sample.line,
      fmt::format("cannot tell which columns are the source and the target ({})", cause), choices);
}

// The pairs among the first few of `columns`. Those with more values in common come first.
std::vector<ColumnPair> PairsAmong(const TableSample& sample, const Columns& columns) {
  std::multimap<ptrdiff_t, ColumnPair> pairs;
  for (size_t b = 1; b < std::min<size_t>(columns.size(), 12); ++b) {
    const std::vector<std::string_view> values = ValuesOf(sample.rows, columns[b]);
    for (size_t a = 0; a < b; ++a) {
      std::set<std::string_view> shared;
      for (const std::string_view value : ValuesOf(sample.rows, columns[a])) {
        if (std::ranges::count(values, value) > 0) shared.insert(value);
      }
      pairs.emplace(b == 1 ? -std::ssize(sample.rows) : -std::ssize(shared),
                    ColumnPair{columns[a], columns[b]});
    }
  }
  const auto sorted = std::views::values(pairs);
  return {sorted.begin(), sorted.end()};
}

// Contact logs count time from their start, in ticks such as 20 seconds.
bool RisesInTicks(std::span<const std::string_view> values) {
  uint64_t tick = 0;
  size_t rises = 0;
  for (size_t i = 1; i < values.size(); ++i) {
    const std::optional<uint64_t> before = ParseCount(values[i - 1]);
    const std::optional<uint64_t> now = ParseCount(values[i]);
    if (!before || !now || *now < *before) return false;
    tick = std::gcd(tick, *now - *before);
    if (*now > *before) ++rises;
  }
  return rises >= 2 && tick >= 5;
}

// Why the first two of three or more columns may not be the ids. Empty if they must be.
std::string DoubtOfFirstTwo(const TableSample& sample, const Columns& columns) {
  const auto content = [&](size_t i) { return ContentOf(sample.rows, columns[i]); };
  const auto counts = [&](size_t i) {
    const std::vector<std::string_view> values = ValuesOf(sample.rows, columns[i]);
    return values.size() >= 5 && (CountsRows(sample.rows, columns[i]) || RisesInTicks(values));
  };
  if (content(2) == Content::kWords && (content(0) == content(2) || content(1) == content(2)))
    return sample.Label(columns[2]) + " holds words too";
  // A relation's name may stand between two numbers, as an item's may before a rating.
  const auto is_long = [](std::string_view value) { return value.size() > 3; };
  if (content(1) == Content::kWords && content(0) == content(2) &&
      std::ranges::any_of(ValuesOf(sample.rows, columns[2]), is_long)) {
    return sample.Label(columns[1]) + " may name relations";
  }
  for (const size_t i : {0, 1}) {
    if (content(i) < Content::kNumbers && content(i) != content(1 - i))
      return sample.Label(columns[i]) + " holds fractions or times";
  }
  const bool third_may_be_ids = content(2) >= Content::kNumbers || content(2) == content(1);
  if (third_may_be_ids && counts(0) && !counts(1))
    return sample.Label(columns[0]) + " may count the rows or the time";
  return "";
}

absl::StatusOr<ColumnPair> IdsWithoutHeader(const TableSample& sample, Columns columns,
                                            const EdgeOutput& out) {
  const Columns all = columns;
  std::erase_if(columns, [&](size_t i) { return ContentOf(sample.rows, i) <= Content::kDates; });
  if (all.size() <= 2) columns = all;
  if (columns.size() < 2)
    return AskForColumns(sample, PairsAmong(sample, all), sample.Describe(), out);
  const std::string doubt = columns.size() > 2 ? DoubtOfFirstTwo(sample, columns) : "";
  if (doubt.empty()) return ColumnPair{columns[0], columns[1]};
  return AskForColumns(sample, PairsAmong(sample, columns), doubt, out);
}

absl::StatusOr<ColumnPair> IdsUnderHeader(const TableSample& sample, const Columns& columns,
                                          EdgeOutput& out) {
  // Known names count unless their columns hold times.
  std::vector<ColumnName> names(columns.back() + 1, ColumnName(""));
  Columns possible;
  for (const size_t i : columns) {
    const ColumnName name(sample.name(i));
    const Content content = ContentOf(sample.rows, i);
    const bool is_time_name = name.IsIn("times");
    const bool holds_times =
        content == Content::kDates || (is_time_name && content == Content::kEpochTimes);
    if (!holds_times || columns.size() == 2) names[i] = name;
    const bool describes = is_time_name || name.plain == "id" || sample.IsUnnamed(i) ||
                           content <= Content::kDates || content == Content::kFractions;
    if (!name.IsIn("attributes") && (!describes || columns.size() == 2)) possible.push_back(i);
  }
  std::vector<ColumnPair> pairs = LikelyEnds(names);
  if (pairs.empty()) pairs = PairsAmong(sample, possible);
  if (pairs.size() == 1 && columns.size() > 2 && PairedEnds(names).empty())
    out.Notice(sample.line,
               "read " + sample.Label(pairs[0][0]) + " as the source, since it is first");
  if (pairs.size() == 1) return pairs[0];
  return AskForColumns(sample, pairs.empty() ? PairsAmong(sample, columns) : pairs,
                       sample.Describe(), out);
}

// Whether the rows are labelled as the columns are.
bool IsLabelledMatrix(const TableSample& sample) {
  const auto agree = [&](size_t i) { return sample.rows[i].cell(0) == sample.name(i + 1); };
  return sample.rows.size() >= 3 && sample.names.size() > 3 && agree(0) && agree(1) && agree(2);
}

}  // namespace

absl::StatusOr<ColumnPair> FindIdColumns(const TableSample& sample, std::span<const size_t> taken,
                                         EdgeOutput& out) {
  if (const auto& wanted = out.options().columns) {
    TWOHOP_ASSIGN(const size_t source, sample.Find("--columns", wanted->front(), out));
    TWOHOP_ASSIGN(const size_t target, sample.Find("--columns", wanted->back(), out, source));
    if (source == target) return out.Error(sample.line, "--columns gives the same column twice");
    return ColumnPair{source, target};
  }
  if (IsLabelledMatrix(sample)) return out.Error(sample.line, kIsAdjacencyMatrix);
  Columns columns(std::min(sample.width, kMaxNamedColumns));
  std::iota(columns.begin(), columns.end(), 0);
  std::erase_if(columns, [&](size_t i) { return std::ranges::count(taken, i) > 0; });
  if (columns.size() < 2)
    return out.Error(sample.line, "no two columns are left for the ids; " + sample.Describe());
  return sample.names.empty() ? IdsWithoutHeader(sample, columns, out)
                              : IdsUnderHeader(sample, columns, out);
}

}  // namespace twohop
