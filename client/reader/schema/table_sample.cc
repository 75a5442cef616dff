#include "client/reader/schema/table_sample.h"

#include <cmath>
#include <map>

#include <fmt/core.h>

namespace twohop {
namespace {

bool IsArrowOrNested(std::string_view cell) {
  const bool is_nested = cell == "{}" || cell.starts_with("{'") || cell.starts_with("{\"");
  return is_nested || cell == "→" || cell.find_first_not_of("<->=:") == std::string_view::npos;
}

// A year of two digits, as in 6/13/19, makes a date too, though only a format can read it.
bool IsDateOrTimeOfDay(std::string_view cell) {
  const size_t slash = cell.find('/');
  return IsDate(cell) || IsDate(fmt::format("2000-01-01 {}", cell)) ||
         (slash <= 2 && cell.find('/', slash + 1) <= slash + 3 && IsNumeric(cell.substr(0, 6)));
}

}  // namespace

size_t UsualWidth(SampleRows rows) {
  std::map<size_t, size_t> counts = {{0, 0}};
  for (const SampleRow& row : rows) {
    if (row.cells.size() > 1) ++counts[row.cells.size()];
  }
  return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })
      ->first;
}

std::vector<std::string_view> ValuesOf(SampleRows rows, size_t column) {
  std::vector<std::string_view> values;
  for (const SampleRow& row : rows) {
    if (!row.cell(column).empty()) values.push_back(row.cell(column));
  }
  return values;
}

bool CountsRows(SampleRows rows, size_t column) {
  std::optional<uint64_t> next = rows.empty() ? std::nullopt : ParseCount(rows[0].cell(column));
  return next && std::ranges::all_of(rows, [&](const SampleRow& row) {
           return ParseCount(row.cell(column)) == (*next)++;
         });
}

Content ContentOf(SampleRows rows, size_t column) {
  const std::vector<std::string_view> values = ValuesOf(rows, column);
  const auto most = [&](auto test) {
    return 2 * std::ranges::count_if(values, test) > std::ssize(values);
  };
  if (std::ranges::all_of(values, IsArrowOrNested)) return Content::kNothing;
  if (most(IsDateOrTimeOfDay)) return Content::kDates;
  if (most(IsEpochTime)) return Content::kEpochTimes;
  if (!most(IsNumeric)) return Content::kWords;
  const bool has_fraction = std::ranges::any_of(values, [](std::string_view value) {
    const double number = ParseReal(value).value_or(0);
    return number != std::floor(number);
  });
  return has_fraction ? Content::kFractions : Content::kNumbers;
}

std::optional<size_t> FindColumn(const std::string& wanted, std::span<const std::string> names,
                                 std::optional<size_t> taken) {
  if (const std::optional<uint64_t> position = ParseCount(wanted)) return *position - 1;
  const std::string loose = LowerAscii(TrimPadding(wanted));
  std::optional<size_t> found;
  for (size_t i = 0; i < names.size(); ++i) {
    if (i == taken) continue;
    if (names[i] == wanted) return i;
    if (!found && LowerAscii(TrimPadding(names[i])) == loose) found = i;
  }
  return found;
}

std::vector<ColumnName> ParseNames(std::span<const std::string> names) {
  names = names.first(std::min(names.size(), kMaxNamedColumns));
  return {names.begin(), names.end()};
}

void TableSample::TakeHeader(size_t index, EdgeOutput& out) {
  if (index > 0)
    out.Notice(line, fmt::format("skipped all above the header on line {}", rows[index].line));
  line = rows[index].line;
  names = rows[index].cells;
  rows.erase(rows.begin(), rows.begin() + static_cast<ptrdiff_t>(index) + 1);
}

std::string TableSample::Label(size_t column) const {
  return name(column).empty() ? fmt::format("column {}", column + 1) : Quoted(name(column));
}

bool TableSample::IsUnnamed(size_t column) const {
  return !names.empty() && (name(column).empty() || name(column).starts_with("Unnamed: "));
}

std::string TableSample::Describe() const {
  if (names.empty()) return fmt::format("there are {} columns and no header", width);
  constexpr size_t kMaxBytes = 200;
  std::string list = "the names are ";
  for (size_t i = 0; i < std::min(width, names.size()); ++i) {
    if (list.size() > kMaxBytes) return list + ", ...";
    list += (i == 0 ? "" : ", ") + Quoted(names[i]);
  }
  return list;
}

absl::StatusOr<size_t> TableSample::Find(std::string_view option, const std::string& wanted,
                                         const EdgeOutput& out, std::optional<size_t> taken) const {
  const std::optional<size_t> column = FindColumn(wanted, names, taken);
  const auto has_it = [&](const SampleRow& row) { return *column < row.cells.size(); };
  if (column && (*column < width || std::ranges::any_of(rows, has_it))) return *column;
  return out.Error(line, fmt::format("{} asks for {}, but {}{}", option, Quoted(wanted), Describe(),
                                     wanted == "0" ? "; columns are counted from 1" : ""));
}

}  // namespace twohop
