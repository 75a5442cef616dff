#include "client/reader/table/layout.h"

#include <algorithm>
#include <iterator>
#include <vector>

#include <fmt/core.h>

#include "client/reader/bytes/text.h"
#include "client/reader/columns/column_choice.h"
#include "client/reader/table/guesses.h"
#include "client/reader/table/sample_rows.h"

namespace twohop {
namespace {

// Records the header and the titles above it, drops them from `rows`, and returns the names.
std::vector<std::string> TakeHeader(size_t index, SampleRows& rows, TableLayout& layout,
                                    EdgeOutput& out) {
  const SampleRow& header = rows[index];
  if (index > 0) {
    out.Notice(rows[0].line, fmt::format("skipped {} and all else above the header on line {}",
                                         Excerpt(rows[0].text), header.line));
  }
  layout.header = TrimPadding(header.text);
  layout.lines_to_skip = header.last_line;
  rows = rows.subspan(index + 1);
  std::vector<std::string> names = header.cells;
  // R gives its column of row numbers no name, not even an empty one.
  if (UsualWidth(rows) == names.size() + 1 && FirstColumnCountsRows(rows) &&
      rows[0].cell(0) == "1" && rows[0].text.starts_with('"')) {
    names.insert(names.begin(), "");
  }
  // Three or more words above a list of pairs are a title, and not the names of columns.
  if (layout.separator == ' ' && UsualWidth(rows) == 2 && !FindKnownColumns(names) &&
      !out.options().columns && names.size() > 2) {
    names.clear();
  }
  return names;
}

// Drops a title that an empty row sets off from a table with no header.
void SkipLoneTitle(SampleRows& rows, TableLayout& layout, EdgeOutput& out) {
  if (rows.size() < 2 || rows[0].filled() > 1 || !rows[1].after_gap) return;
  if (rows[0].cell(0).empty() || IsNumeric(rows[0].cell(0))) return;
  out.Notice(rows[0].line, fmt::format("skipped the title {}", Excerpt(rows[0].text)));
  layout.lines_to_skip = rows[0].last_line;
  rows = rows.subspan(1);
}

// Returns the names in the comment above the first row, such as "# weight src dst". NumPy and SNAP
// write their headers so.
std::vector<std::string> NamesInComment(const Sample& sample, SampleRows rows, char separator,
                                        const ReadOptions& options) {
  if (sample.preamble().empty() || sample.preamble().back().fault != nullptr) return {};
  SavedLine comment = sample.preamble().back();
  comment.text.erase(0, comment.text.find_first_not_of("#%/ "));
  const std::vector<SampleRow> split = SplitSample({&comment, 1}, separator);
  if (split.empty() || split[0].cells.size() != UsualWidth(rows)) return {};
  const std::optional<KnownColumns> known = FindKnownColumns(split[0].cells);
  const bool fits = WantsNamedColumns(options)
                        ? FindWantedColumns(options, split[0].cells).has_value()
                        : known && known->certain;
  return fits ? split[0].cells : std::vector<std::string>();
}

bool OpensTuple(std::string_view cell) {
  return cell.starts_with('(') && cell.find(')') == std::string_view::npos;
}

void MeasureWidths(ColumnNames names, SampleRows rows, TableLayout& layout) {
  layout.width = std::max<size_t>(2, names.empty() ? UsualWidth(rows) : names.size());
  const auto is_unused = [&](size_t column) {
    return names.empty() ? AllCells(rows, column, IsEmpty)
                         : column >= names.size() || names[column].empty();
  };
  layout.filled_width = layout.width;
  while (layout.filled_width > 2 && is_unused(layout.filled_width - 1)) --layout.filled_width;
}

void MeasureIds(ColumnNames names, SampleRows rows, TableLayout& layout) {
  const size_t integers =
      CountCells(rows, layout.columns[0], IsDigits) + CountCells(rows, layout.columns[1], IsDigits);
  layout.integer_ids = 2 * rows.size() - integers <= rows.size() / 2;
  for (size_t i = 0; i < names.size(); ++i) {
    const bool holds_ids = std::ranges::count(layout.columns, i) > 0;
    if (!holds_ids && LowerAscii(names[i]) == "type") layout.direction_column = i;
  }
  if (names.empty() && !rows.empty() && std::ranges::all_of(rows[0].cells, IsDigits)) {
    layout.possible_edge_count = ParseCount(rows[0].cells.back());
  }
}

}  // namespace

std::string TableLayout::Describe() const {
  return fmt::format("{}-separated, {}, columns {} and {}", SeparatorName(separator),
                     header.empty() ? "no header" : "header", columns[0] + 1, columns[1] + 1);
}

absl::StatusOr<TableLayout> DetectLayout(const Sample& sample, EdgeOutput& out) {
  TableLayout layout;
  std::span<const SavedLine> lines = sample.body();
  if (lines.empty()) return layout;
  if (const std::optional<char> declared = DeclaredSeparator(lines[0].text)) {
    layout.separator = *declared;
    layout.lines_to_skip = lines[0].number;
    lines = lines.subspan(1);
  } else {
    layout.separator = GuessSeparator(lines, out);
  }
  const std::vector<SampleRow> all_rows = SplitSample(lines, layout.separator);
  SampleRows rows = all_rows;
  if (rows.empty()) return layout;

  uint64_t line = rows[0].line;
  std::vector<std::string> names = NamesInComment(sample, rows, layout.separator, out.options());
  if (!names.empty()) layout.lines_to_skip = std::max(layout.lines_to_skip, line - 1);
  if (names.empty() || out.options().header == true || FindKnownColumns(rows[0].cells)) {
    TWOHOP_ASSIGN(const std::optional<size_t> header, FindHeader(rows, layout.separator, out));
    if (header) {
      line = rows[*header].line;
      names = TakeHeader(*header, rows, layout, out);
    } else {
      SkipLoneTitle(rows, layout, out);
    }
  }
  if (names.empty() && !out.options().columns && AllCells(rows, 0, OpensTuple)) {
    return out.Error(line, fmt::format("{} holds tuples; write each edge as two plain ids",
                                       Excerpt(rows[0].text)));
  }
  MeasureWidths(names, rows, layout);
  layout.first_line = line;
  layout.names = names;
  layout.rows_are_all = sample.complete;
  // The reader skips a row of dashes and a repeat of the header, so they say nothing of the
  // columns.
  std::ranges::copy_if(rows, std::back_inserter(layout.rows), [&](const SampleRow& row) {
    return names.empty() ||
           (!IsRuleRow(row.text, row.cells) && TrimPadding(row.text) != layout.header);
  });
  TWOHOP_ASSIGN(layout.columns, ChooseColumns(layout.sample(), out));
  MeasureIds(names, rows, layout);
  return layout;
}

}  // namespace twohop
