// Tells a header from a first edge.

#include <algorithm>
#include <set>

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>

#include "client/reader/schema/edge_schema.h"
#include "common/status.h"

namespace twohop {
namespace {

constexpr size_t kMaxTitleRows = 20;

bool AsksForNames(const ReadOptions& options) {
  return options.columns && !std::ranges::all_of(*options.columns, IsDigits);
}

std::string QuotedRow(const SampleRow& row) {
  return Quoted(row.text.empty() ? absl::StrJoin(row.cells, ",") : row.text);
}

bool HoldsValue(const SampleRow& row) {
  return std::ranges::any_of(
      row.cells, [](std::string_view cell) { return IsNumeric(cell) || cell.starts_with('{'); });
}

// Whether a cell of `first` comes again, other than in a repeat of the whole row.
bool ComesAgain(const SampleRow& first, SampleRows below) {
  std::set<std::string_view> cells(first.cells.begin(), first.cells.end());
  cells.erase("");
  return std::ranges::any_of(below, [&](const SampleRow& row) {
    return row.cells != first.cells &&
           std::ranges::any_of(row.cells, [&](const auto& cell) { return cells.contains(cell); });
  });
}

// Ids such as "u17", "ann@x.org" and "b" are seldom the names of columns.
bool LooksLikeCode(std::string_view cell) {
  return cell.size() == 1 || cell.find_first_of("0123456789@/") != std::string_view::npos;
}

// Unset if the row could be either a header or an edge.
std::optional<bool> IsHeader(const SampleRow& first, SampleRows below) {
  // The index of a frame, and the labels of a matrix, have no name.
  const bool has_index = first.cell(0).empty() && first.cells.size() > 2 && !below.empty() &&
                         (CountsRows(below, 0) || below[0].cell(0) == first.cell(1));
  if (has_index) return true;
  if (ComesAgain(first, below)) return false;
  for (size_t i = 0; i < std::min(first.cells.size(), kMaxNamedColumns) && !HoldsValue(first);
       ++i) {
    if (i >= 2 && IsKnown("actions", LowerAscii(first.cell(i)))) return true;
    const Content content = ContentOf(below, i);
    if (!first.cell(i).empty() && content != Content::kWords && content != Content::kNothing)
      return true;
  }
  const auto is_like_below = [&](size_t i) {
    return LooksLikeCode(first.cell(i)) && std::ranges::all_of(ValuesOf(below, i), LooksLikeCode);
  };
  if (is_like_below(0) && is_like_below(1)) return false;
  if (!LikelyEnds(ParseNames(first.cells)).empty()) return true;
  // pandas calls columns 0 and 1 if they have no names.
  const bool may_be_numbered = first.cell(0) == "0" && first.cell(1) == "1";
  const bool is_alone =
      std::ranges::count(below, first.cells, &SampleRow::cells) == std::ssize(below);
  if (is_alone || (HoldsValue(first) && !may_be_numbered)) return false;
  return std::nullopt;
}

// As IsHeader, but it stops if it cannot tell, and gives notice of a header with unknown names.
absl::StatusOr<bool> DecideOnHeader(const SampleRow& first, SampleRows below, EdgeOutput& out) {
  const bool of_tags = out.options().tag.has_value();
  const std::string data = of_tags ? "a tag" : "an edge";
  const std::vector<ColumnName> names = ParseNames(first.cells);
  const bool is_plain =
      of_tags ? names[0].names_ids || names[0].IsIn("ids") : !LikelyEnds(names).empty();
  if (of_tags && is_plain && below.empty()) return true;
  const std::optional<bool> is_header = IsHeader(first, below);
  if (is_header == true && !is_plain)
    out.Notice(first.line,
               "read " + QuotedRow(first) + " as a header; --no-header makes it " + data);
  if (is_header) return *is_header;
  return out.Stop(first.line, QuotedRow(first) + " could be a header or " + data,
                  {{"--header", "if it names the columns"}, {"--no-header", "if it is " + data}});
}

}  // namespace

bool IsCertainHeader(std::span<const std::string> cells, const ReadOptions& options) {
  if (!AsksForNames(options)) return !CertainEnds(ParseNames(cells)).empty();
  return std::ranges::all_of(*options.columns,
                             [&](const std::string& name) { return !!FindColumn(name, cells); });
}

absl::StatusOr<std::optional<size_t>> FindHeader(SampleRows rows, EdgeOutput& out) {
  const ReadOptions& options = out.options();
  if (options.header == false) return std::nullopt;
  for (size_t i = 0; i < std::min(rows.size(), kMaxTitleRows + 1); ++i) {
    // Split at spaces, the title "Flights from Oslo to Rome" has both names too.
    const size_t width = UsualWidth(rows.subspan(i + 1));
    const std::span cells = rows[i].cells;
    const bool is_title = width > 0 && cells.size() > width + 1;
    if (!IsCertainHeader(is_title ? cells.first(width) : cells, options)) continue;
    const bool under_edges =
        i > 0 && !rows[i].after_gap && rows[i - 1].filled() == rows[i].filled();
    if (!under_edges || options.header == true) return i;
    return out.Stop(
        rows[i].line,
        QuotedRow(rows[i]) + " looks like a header, but the row above looks like an edge",
        {{"--header", "to start here"}, {"--no-header", "to read every row"}});
  }
  size_t i = 0;
  while (i < rows.size() && rows[i].filled() < 2) ++i;
  if (i == rows.size()) return std::nullopt;
  // Merged cells, as in "Who,,Values,", group the names below them.
  if (i + 2 < rows.size() && rows[i].filled() < rows[i + 1].filled() && !HoldsValue(rows[i]) &&
      IsHeader(rows[i + 1], rows.subspan(i + 2)) == true) {
    ++i;
  }
  if (options.header == true || AsksForNames(options)) return i;
  TWOHOP_ASSIGN(const bool is_header, DecideOnHeader(rows[i], rows.subspan(i + 1), out));
  return is_header ? std::optional(i) : std::nullopt;
}

}  // namespace twohop
