#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/reader/columns/column_names.h"

namespace twohop {

struct SampleRow {
  uint64_t line = 0;
  uint64_t last_line = 0;  // Later than `line` if a quoted cell holds line breaks.
  std::string text;
  std::vector<std::string> cells;
  bool after_gap = false;  // Whether a blank line or an empty row comes just before.

  // Empty where the row has no such column.
  std::string_view cell(size_t column) const {
    return column < cells.size() ? std::string_view{cells[column]} : std::string_view();
  }
  // The number of cells that are not empty.
  size_t filled() const { return cells.size() - std::ranges::count(cells, ""); }
};
using SampleRows = std::span<const SampleRow>;

// The first rows of a table or a list of records, by which its columns are judged.
struct ColumnSample {
  uint64_t line = 0;  // That of the header, or else of the first row.
  ColumnNames names;  // Empty if there is no header.
  SampleRows rows;
  size_t width = 0;       // The number of columns.
  bool complete = false;  // Whether the file has no other rows.

  std::string_view name(size_t column) const {
    return column < names.size() ? std::string_view{names[column]} : std::string_view();
  }
  // What messages call a column: its name in quotes, or "column 3".
  std::string Label(size_t column) const;
  // The cells of a column that are not empty.
  std::vector<std::string_view> Values(size_t column) const;
};

// How many rows have a cell in `column` that passes `test`.
size_t CountCells(SampleRows rows, size_t column, bool (*test)(std::string_view));

// Whether there are rows, and every one has a cell in `column` that passes `test`.
inline bool AllCells(SampleRows rows, size_t column, bool (*test)(std::string_view)) {
  return !rows.empty() && CountCells(rows, column, test) == rows.size();
}

// Whether the first column counts the rows, from 0 or 1.
bool FirstColumnCountsRows(SampleRows rows);

}  // namespace twohop
