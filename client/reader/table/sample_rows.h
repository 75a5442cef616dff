#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/reader/bytes/sample.h"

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
  size_t filled() const;
};
using SampleRows = std::span<const SampleRow>;

// The rows of `lines` under `separator`, without comments and empty rows. A line that cannot be
// split is a row of one cell.
std::vector<SampleRow> SplitSample(std::span<const SavedLine> lines, char separator);

// Returns the commonest width among rows of two or more cells, the smaller on a tie, or else 0.
size_t UsualWidth(SampleRows rows);

// How many rows have a cell in `column` that passes `test`.
size_t CountCells(SampleRows rows, size_t column, bool (*test)(std::string_view));

// Whether there are rows, and every one has a cell in `column` that passes `test`.
inline bool AllCells(SampleRows rows, size_t column, bool (*test)(std::string_view)) {
  return !rows.empty() && CountCells(rows, column, test) == rows.size();
}

// Whether the first column counts the rows, from 0 or 1.
bool FirstColumnCountsRows(SampleRows rows);

}  // namespace twohop
