#include "client/reader/columns/column_profile.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "client/reader/bytes/text.h"
#include "common/change_words.h"
#include "common/times.h"

namespace twohop {
namespace {

using CellValues = std::span<const std::string_view>;

bool IsTimeOfDay(std::string_view cell) {
  const size_t colon = cell.find(':');
  return (colon == 1 || colon == 2) && (cell.size() == colon + 3 || cell.size() == colon + 6) &&
         cell.find_first_not_of("0123456789:") == std::string_view::npos && cell.size() > 4;
}

bool IsMark(std::string_view cell) {
  const bool is_nested = cell == "{}" || cell.starts_with("{'") || cell.starts_with("{\"");
  return is_nested || cell == "→" || cell.find_first_not_of("<->=:") == std::string_view::npos;
}

bool HasFraction(std::string_view cell) {
  const std::optional<double> number = ParseReal(cell);
  return number && *number != std::floor(*number);
}

// Contact logs count time from their start, in ticks such as 20 seconds.
bool RisesInSteps(CellValues cells) {
  uint64_t step = 0;
  size_t rises = 0;
  for (size_t i = 1; i < cells.size(); ++i) {
    const std::optional<uint64_t> before = ParseCount(cells[i - 1]);
    const std::optional<uint64_t> now = ParseCount(cells[i]);
    if (!before || !now || *now < *before) return false;
    step = std::gcd(step, *now - *before);
    if (*now > *before) ++rises;
  }
  return rises >= 2 && step >= 5;
}

// Under another name than "op", "c" and "d" are as likely to be ids as to be Debezium's letters.
bool AreChangeWords(std::string_view name, CellValues cells) {
  const std::string field = IsChangeName(name) ? LowerAscii(name) : "";
  return std::ranges::all_of(cells, [&](std::string_view cell) {
    return (!field.empty() || cell.size() > 1) && ChangeKindOf(field, cell);
  });
}

Content ContentOf(const ColumnSample& sample, size_t column, CellValues cells,
                  const ColumnProfile& profile) {
  const auto all = [&](auto test) { return std::ranges::all_of(cells, test); };
  const std::string_view name = sample.name(column);
  if (cells.empty()) return sample.rows.empty() ? kIdContent : kNoContent;
  if (all(LooksLikeDate) || all(IsTimeOfDay) || (IsTimeName(name) && all(IsEpochTime)))
    return kDates;
  if (all(IsMark)) return kMarks;
  if (AreChangeWords(name, cells)) return kChangeWords;
  if (profile.name.names_ids() || profile.name.has_role) return kIdContent;
  if (all(IsEpochTime)) return kEpochTimes;
  if (profile.is_numeric && std::ranges::any_of(cells, HasFraction)) return kFractions;
  if (column == 0) {
    // With fewer rows, the pattern may well be chance.
    if (cells.size() >= 5 && FirstColumnCountsRows(sample.rows)) return kRowNumbers;
    return RisesInSteps(cells) ? kTimeSteps : kIdContent;
  }
  const bool repeats = cells.size() >= 3 && 2 * profile.values.size() <= cells.size();
  return repeats && !profile.is_numeric ? kRelationNames : kIdContent;
}

}  // namespace

ColumnProfile::ColumnProfile(const ColumnSample& sample, size_t column)
    : name(sample.name(column)) {
  const std::vector<std::string_view> cells = sample.Values(column);
  values.insert(cells.begin(), cells.end());
  if (!cells.empty()) {
    const auto all = [&](auto test) { return std::ranges::all_of(values, test); };
    const std::string_view first = cells[0];
    is_numeric = all(IsNumeric);
    is_small = all([](std::string_view v) { return std::abs(ParseReal(v).value_or(11)) <= 10; });
    if (all([&](std::string_view v) { return v.size() == first.size(); })) length = first.size();
    const auto shares_start = [&](std::string_view v) { return v.starts_with(first.substr(0, 2)); };
    if (!is_numeric && first.size() > 2 && all(shares_start)) prefix = first.substr(0, 2);
  }
  content = ContentOf(sample, column, cells, *this);
}

bool ColumnProfile::Overlaps(const ColumnProfile& other) const {
  const size_t shared =
      std::ranges::count_if(values, [&](std::string_view v) { return other.values.contains(v); });
  return shared > 0 && 4 * shared >= std::min(values.size(), other.values.size());
}

bool IsEpochTime(std::string_view cell) {
  const std::optional<double> number = ParseReal(cell);
  return number && std::ranges::any_of(std::array{1.0, 1e3, 1e6, 1e9}, [&](double unit) {
           return *number >= 6e8 * unit && *number < 2.2e9 * unit;
         });
}

bool LooksLikeDate(std::string_view cell) {
  if (IsDate(cell)) return true;
  // What is left is a year of two digits, as in 6/13/19, or an odd time of day after the date.
  const size_t first = cell.find('/');
  const size_t second = cell.find('/', first + 1);
  return first <= 2 && second <= first + 3 && IsNumeric(cell.substr(0, second + 3)) &&
         cell.size() >= second + 3;
}

}  // namespace twohop
