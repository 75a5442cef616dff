#include <algorithm>
#include <string>

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include "client/reader/bytes/text.h"
#include "client/reader/columns/column_choice.h"
#include "client/reader/table/guesses.h"

namespace twohop {
namespace {

constexpr size_t kMaxTitleRows = 20;

// Whether the first of `rows` has names that can only be a header.
bool StartsWithCertainHeader(SampleRows rows, char separator, const ReadOptions& options) {
  if (WantsNamedColumns(options)) return FindWantedColumns(options, rows[0].cells).has_value();
  const std::optional<KnownColumns> known = FindKnownColumns(rows[0].cells);
  if (!known || !known->certain) return false;
  // Split at spaces, the title "Flights from Oslo to Rome" has both names too.
  return separator != ' ' || rows.size() == 1 ||
         std::ranges::max(known->columns) < std::max<size_t>(2, UsualWidth(rows.subspan(1)));
}

// Returns the id without its digits, so that "v1" matches "v27". All single letters match too.
std::string IdPattern(std::string_view id) {
  if (id.size() == 1 && absl::ascii_isalpha(id[0])) return "?";
  std::string pattern(id);
  std::erase_if(pattern, IsDigit);
  return pattern;
}

// Whether a cell of `first` in `columns` has the same pattern as an id below it.
bool ResemblesIdsBelow(const SampleRow& first, SampleRows below, ColumnPair columns) {
  const std::array patterns = {IdPattern(first.cell(columns[0])),
                               IdPattern(first.cell(columns[1]))};
  return std::ranges::any_of(below, [&](const SampleRow& row) {
    return std::ranges::any_of(columns, [&](size_t column) {
      const std::string pattern = IdPattern(row.cell(column));
      return !pattern.empty() && std::ranges::count(patterns, pattern) > 0;
    });
  });
}

bool HoldsValue(const SampleRow& row) {
  return std::ranges::any_of(
      row.cells, [](std::string_view cell) { return IsNumeric(cell) || cell.starts_with('{'); });
}

// pandas names columns 0, 1, ... when they have no names, after an empty name for its index.
bool IsNumberedFromZero(ColumnNames names) {
  for (size_t i = 0; i < names.size(); ++i) {
    if (ParseCount(names[i]) != i) return false;
  }
  return names.size() >= 2;
}

bool NamesAnId(std::string_view cell) {
  return cell.ends_with("_id") || cell.ends_with("_ID") || cell.ends_with(" ID") ||
         cell.ends_with("Id");
}

// Whether a cell of `first` differs in kind from its column, as a name would.
bool NamesItsColumn(const SampleRow& first, SampleRows below, size_t column) {
  const std::string_view name = first.cell(column);
  if (name.empty()) return false;
  const size_t numbers = CountCells(below, column, IsNumeric);
  if (first.cells.size() == 2) return numbers > 1 && numbers == below.size();
  const auto repeats = [&](const SampleRow& row) { return row.cell(column) == name; };
  return 2 * numbers > below.size() ||
         (IsAttributeName(name) && std::ranges::none_of(below, repeats));
}

bool IsLikelyHeader(const SampleRow& first, SampleRows below) {
  const size_t width = first.cells.size();
  const bool names_index = first.cell(0).empty() || first.cell(0) == "Unnamed: 0";
  if (names_index && width > 2 && FirstColumnCountsRows(below)) return true;
  if (HoldsValue(first)) return false;
  for (size_t column = 0; column < width && width > 2 && !below.empty(); ++column) {
    const std::string field = LowerAscii(first.cell(column));
    if (IsChangeName(field) && ChangeKindOf(field, below[0].cell(column))) return true;
  }
  const std::optional<KnownColumns> known = FindKnownColumns(first.cells);
  if (ResemblesIdsBelow(first, below, known ? known->columns : ColumnPair{0, 1})) return false;
  if (known && !below.empty()) return true;
  if (std::ranges::count_if(first.cells, NamesAnId) >= 2 && CountCells(below, 0, NamesAnId) == 0)
    return true;
  for (size_t column = 0; column < width; ++column) {
    if (NamesItsColumn(first, below, column)) return true;
  }
  // A bad line or two must not turn a header into an edge.
  const size_t pairs = std::ranges::count_if(
      below, [](const SampleRow& row) { return IsNumeric(row.cell(0)) && IsNumeric(row.cell(1)); });
  return pairs > 0 && 2 * pairs >= below.size();
}

// Whether `first` has merged cells, as in "Who,,Values,", over the real header.
bool GroupsTheNamesBelow(const SampleRow& first, SampleRows below) {
  if (below.size() < 2 || first.cell(0).empty() || first.filled() >= below[0].filled())
    return false;
  const bool names_ends =
      FindKnownColumns(below[0].cells) || std::ranges::count_if(below[0].cells, NamesAnId) >= 2;
  return names_ends && IsLikelyHeader(below[0], below.subspan(1));
}

// Decides on the first row with two cells, when no row is certain to be a header.
std::optional<size_t> GuessHeader(SampleRows rows, EdgeOutput& out) {
  const auto first =
      std::ranges::find_if(rows, [](const SampleRow& row) { return row.filled() > 1; });
  if (first == rows.end()) return std::nullopt;
  const size_t index = first - rows.begin();
  if (out.options().header == true || WantsNamedColumns(out.options())) return index;
  const SampleRows below = rows.subspan(index + 1);
  if (IsLikelyHeader(*first, below)) {
    const size_t header = GroupsTheNamesBelow(*first, below) ? index + 1 : index;
    out.Notice(rows[header].line,
               fmt::format("read {} as a header; pass --no-header if it is an edge",
                           Excerpt(rows[header].text)));
    return header;
  }
  const bool numbers_over_names =
      IsNumberedFromZero(first->cells) && !below.empty() && CountCells(below, 0, IsNumeric) == 0;
  if (numbers_over_names || !HoldsValue(*first)) {
    out.Notice(first->line, fmt::format("read {} as an edge; pass --header if it is a header",
                                        Excerpt(first->text)));
  }
  return std::nullopt;
}

}  // namespace

absl::StatusOr<std::optional<size_t>> FindHeader(SampleRows rows, char separator, EdgeOutput& out) {
  const ReadOptions& options = out.options();
  if (options.header == false) return std::nullopt;
  for (size_t i = 0; i < std::min(rows.size(), kMaxTitleRows + 1); ++i) {
    if (!StartsWithCertainHeader(rows.subspan(i), separator, options)) continue;
    const bool under_edges =
        i > 0 && !rows[i].after_gap && rows[i - 1].filled() == rows[i].filled();
    if (!under_edges || options.header == true) return i;
    return out.Error(rows[i].line,
                     fmt::format("{} looks like a header, but the row above looks like an edge; "
                                 "pass --header to start here, or --no-header to read every row",
                                 Excerpt(rows[i].text)));
  }
  return GuessHeader(rows, out);
}

}  // namespace twohop
