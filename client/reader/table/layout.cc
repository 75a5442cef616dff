#include "client/reader/table/layout.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "client/reader/schema/edge_schema.h"
#include "client/reader/table/row_splitter.h"

namespace twohop {
namespace {

// Splits the row that starts `lines`, and drops the lines that it takes up.
SampleRow TakeSampleRow(std::span<const SavedLine>& lines, RowSplitter& splitter) {
  SampleRow row = {.line = lines[0].number, .text = lines[0].text};
  size_t used = 1;
  RowSplitter::Outcome outcome = splitter.Split(row.text);
  for (; outcome == RowSplitter::Outcome::kOpenQuote && used < lines.size(); ++used) {
    row.text.append(lines[used].break_before).append(lines[used].text);
    if (lines[used].text.find('"') != std::string::npos) outcome = splitter.Split(row.text);
  }
  if (outcome == RowSplitter::Outcome::kOk) {
    row.cells.assign(splitter.cells().begin(), splitter.cells().end());
  } else {
    used = 1;
    row.text = lines[0].text;
    row.cells = {row.text};
  }
  row.last_line = lines[used - 1].number;
  lines = lines.subspan(used);
  return row;
}

// Returns the names in the comment above the first row, such as "# weight src dst". NumPy and SNAP
// write their headers so.
std::vector<std::string> NamesInComment(const Sample& sample, const TableLayout& layout,
                                        const ReadOptions& options) {
  if (sample.preamble().empty()) return {};
  SavedLine comment = sample.preamble().back();
  comment.text.erase(0, comment.text.find_first_not_of("#%/ "));
  const std::vector<SampleRow> split = SplitSample({&comment, 1}, layout.separator);
  const bool fits = !split.empty() && split[0].cells.size() == UsualWidth(layout.sample.rows) &&
                    IsCertainHeader(split[0].cells, options);
  return fits ? split[0].cells : std::vector<std::string>();
}

// Takes the header, or else a title that an empty row sets off, out of the sample's rows.
absl::Status TakeHeaderRow(TableLayout& layout, EdgeOutput& out) {
  TableSample& table = layout.sample;
  const std::vector<SampleRow>& rows = table.rows;
  TWOHOP_ASSIGN(const std::optional<size_t> header, FindHeader(rows, out));
  if (!header) {
    if (rows.size() > 1 && rows[0].filled() == 1 && rows[1].after_gap &&
        !IsNumeric(rows[0].cell(0))) {
      out.Notice(rows[0].line, fmt::format("skipped the title {}", Quoted(rows[0].text)));
      layout.lines_to_skip = rows[0].last_line;
      table.rows.erase(table.rows.begin());
    }
    return absl::OkStatus();
  }
  layout.header = TrimPadding(rows[*header].text);
  layout.lines_to_skip = rows[*header].last_line;
  table.TakeHeader(*header, out);
  std::erase_if(table.rows, [&](const SampleRow& row) {
    return IsRuleRow(row.text, row.cells) || TrimPadding(row.text) == layout.header;
  });
  // R gives its column of row numbers no name, not even an empty one.
  if (UsualWidth(rows) == table.names.size() + 1 && CountsRows(rows, 0) &&
      rows[0].text.starts_with('"')) {
    table.names.insert(table.names.begin(), "");
  }
  // Three or more words above a list of pairs are a title, and not the names of columns.
  if (layout.separator == ' ' && UsualWidth(rows) == 2 && table.names.size() > 2 &&
      !IsCertainHeader(std::span(table.names).first(2), out.options())) {
    out.Notice(table.line, fmt::format("skipped the title {}", Quoted(layout.header)));
    table.names.clear();
  }
  return absl::OkStatus();
}

}  // namespace

std::vector<SampleRow> SplitSample(std::span<const SavedLine> lines, char separator) {
  std::vector<SampleRow> rows;
  RowSplitter splitter(separator);
  bool gap = false;
  while (!lines.empty()) {
    if (CommentMarkSize(TrimPadding(lines[0].text)) > 0) {
      lines = lines.subspan(1);
      continue;
    }
    SampleRow row = TakeSampleRow(lines, splitter);
    row.after_gap = std::exchange(gap, row.filled() == 0);
    if (!gap) rows.push_back(std::move(row));
  }
  return rows;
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
  TableSample& table = layout.sample;
  table = {.rows = SplitSample(lines, layout.separator), .width = 2, .complete = sample.complete};
  if (table.rows.empty()) return layout;
  table.line = table.rows[0].line;
  const std::string_view first = table.rows[0].cell(0);
  if (first.starts_with('(') && first.find(')') == std::string_view::npos && !out.options().columns)
    return out.Error(table.line, "the rows hold tuples; write each edge as two plain ids");

  table.names = NamesInComment(sample, layout, out.options());
  if (!table.names.empty()) layout.lines_to_skip = table.line - 1;
  if (table.names.empty() || out.options().header == true ||
      IsCertainHeader(table.rows[0].cells, out.options())) {
    TWOHOP_TRY(TakeHeaderRow(layout, out));
  }
  table.width = layout.width =
      std::max<size_t>(2, table.names.empty() ? UsualWidth(table.rows) : table.names.size());
  const auto is_unused = [&](size_t column) {
    return table.names.empty() ? ValuesOf(table.rows, column).empty() : table.name(column).empty();
  };
  while (table.width > 2 && is_unused(table.width - 1)) --table.width;
  return layout;
}

}  // namespace twohop
