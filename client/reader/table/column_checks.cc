#include <algorithm>

#include <fmt/core.h>

#include "client/reader/bytes/text.h"
#include "client/reader/table/guesses.h"

namespace twohop {
namespace {

// With fewer rows than this, a pattern may well be chance.
constexpr size_t kRowsForPattern = 5;

bool IsDate(std::string_view cell) {
  const auto marks = std::ranges::count_if(cell, [](char c) { return c == '-' || c == '/'; });
  return marks >= 2 && cell.size() >= 8 && cell.find_first_of("-/") <= 4 && IsNumeric(cell);
}

bool IsArrow(std::string_view cell) {
  return !cell.empty() &&
         (cell == "→" || cell.find_first_not_of("<->=:") == std::string_view::npos);
}

bool OpensTuple(std::string_view cell) {
  return cell.starts_with('(') && cell.find(')') == std::string_view::npos;
}

bool LabelsList(std::string_view cell) { return cell.ends_with(':'); }

bool IsWord(std::string_view cell) {
  return !cell.empty() && !IsNumeric(cell) && !cell.starts_with('{');
}

// Whether rows read "a -> b" or "a knows b".
bool SecondColumnIsRelation(SampleRows rows) {
  const auto as_first = [&](const SampleRow& row) { return row.cell(1) == rows[0].cell(1); };
  return AllCells(rows, 1, IsArrow) ||
         (rows.size() >= 3 && IsWord(rows[0].cell(1)) && AllCells(rows, 2, IsWord) &&
          std::ranges::all_of(rows, as_first));
}

}  // namespace

absl::Status CheckColumns(SampleRows rows, const TableLayout& layout, EdgeOutput& out) {
  if (rows.empty()) return absl::OkStatus();
  const SampleRow& first = rows[0];
  if (layout.header.empty() && AllCells(rows, 0, OpensTuple)) {
    return out.Error(first.line, fmt::format("{} holds tuples; write each edge as two plain ids, "
                                             "or pass --columns A,B to read the cells as they are",
                                             Excerpt(first.text)));
  }
  if (layout.separator == ' ' && AllCells(rows, 0, LabelsList)) {
    return out.Error(first.line,
                     "this looks like an adjacency list, which twohop does not read; convert it to "
                     "an edge list, or pass --columns 1,2 if it is one");
  }
  if (layout.filled_width <= 2) return absl::OkStatus();
  for (const size_t column : layout.columns) {
    const bool unused = layout.header.empty() && AllCells(rows, column, IsEmpty);
    if (!unused && !AllCells(rows, column, IsDate)) continue;
    return out.Error(
        first.line,
        fmt::format("column {} {}; pass --columns A,B to say where the source and the target are",
                    column + 1, unused ? "is empty" : "holds dates"));
  }
  if (!layout.header.empty() || layout.columns != ColumnPair{0, 1}) return absl::OkStatus();
  if (SecondColumnIsRelation(rows)) {
    return out.Error(first.line, fmt::format("column 2 holds {} and seems to be no id; pass "
                                             "--columns 1,3, or --columns 1,2 if it is one",
                                             Excerpt(first.cell(1))));
  }
  if (rows.size() >= kRowsForPattern && FirstColumnCountsRows(rows)) {
    out.Notice(first.line,
               "read columns 1 and 2; if column 1 only numbers the rows, pass --columns 2,3");
  } else if (2 * CountCells(rows, 2, IsWord) > rows.size()) {
    out.Notice(first.line, fmt::format("read columns 1 and 2 of {}; pass --columns A,B to choose "
                                       "others",
                                       Excerpt(first.text)));
  }
  return absl::OkStatus();
}

}  // namespace twohop
