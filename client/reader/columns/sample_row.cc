#include "client/reader/columns/sample_row.h"

#include <fmt/core.h>

#include "client/reader/bytes/text.h"

namespace twohop {

std::string ColumnSample::Label(size_t column) const {
  return name(column).empty() ? fmt::format("column {}", column + 1) : Excerpt(name(column));
}

std::vector<std::string_view> ColumnSample::Values(size_t column) const {
  std::vector<std::string_view> values;
  for (const SampleRow& row : rows) {
    if (!row.cell(column).empty()) values.push_back(row.cell(column));
  }
  return values;
}

size_t CountCells(SampleRows rows, size_t column, bool (*test)(std::string_view)) {
  return std::ranges::count_if(rows, [&](const SampleRow& row) { return test(row.cell(column)); });
}

bool FirstColumnCountsRows(SampleRows rows) {
  if (rows.empty()) return false;
  uint64_t next = rows[0].cell(0) == "0" ? 0 : 1;
  for (const SampleRow& row : rows) {
    if (ParseCount(row.cell(0)) != next++) return false;
  }
  return true;
}

}  // namespace twohop
