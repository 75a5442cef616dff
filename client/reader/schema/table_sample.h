#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/reader/edges/edge_output.h"
#include "common/column_names.h"

namespace twohop {

struct SampleRow {
  uint64_t line = 0;
  uint64_t last_line = 0;  // Later than `line` if a quoted cell holds line breaks.
  std::string text;        // Empty unless the file is a table of text.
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

// The commonest width among rows of two or more cells, the smaller on a tie, or else 0.
size_t UsualWidth(SampleRows rows);

// The cells of a column that are not empty.
std::vector<std::string_view> ValuesOf(SampleRows rows, size_t column);

// Whether each of a column's values is one more than that above it.
bool CountsRows(SampleRows rows, size_t column);

// What most of a column's values are.
enum class Content : uint8_t { kNothing, kDates, kEpochTimes, kFractions, kNumbers, kWords };
// Arrows and nested values count as nothing, and times of day as dates.
Content ContentOf(SampleRows rows, size_t column);

// Finds a column by position or name. A name skips column `taken`, as a header may hold it twice.
std::optional<size_t> FindColumn(const std::string& wanted, std::span<const std::string> names,
                                 std::optional<size_t> taken = std::nullopt);

// What is known of each of the first names.
std::vector<ColumnName> ParseNames(std::span<const std::string> names);

// The first rows of a table of any form, by which its columns are judged.
struct TableSample {
  uint64_t line = 0;               // That of the header, or else of the first row.
  std::vector<std::string> names;  // Empty if there is no header.
  std::vector<SampleRow> rows;
  size_t width = 0;       // The number of columns.
  bool complete = false;  // Whether the file has no other rows.

  std::string_view name(size_t column) const {
    return column < names.size() ? std::string_view{names[column]} : std::string_view();
  }
  // Makes row `index` the header, and drops it and the titles above it from the rows.
  void TakeHeader(size_t index, EdgeOutput& out);
  // What messages call a column: its name in quotes, or "column 3".
  std::string Label(size_t column) const;
  // Whether it has no name in a header, as the index of a frame has none.
  bool IsUnnamed(size_t column) const;
  // Says which columns there are, for a message.
  std::string Describe() const;
  // The column that an option asks for. Fails, and lists the columns, if there is none.
  absl::StatusOr<size_t> Find(std::string_view option, const std::string& wanted,
                              const EdgeOutput& out, std::optional<size_t> taken = {}) const;
};

}  // namespace twohop
