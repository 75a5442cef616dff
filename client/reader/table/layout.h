#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "client/reader/bytes/sample.h"
#include "client/reader/columns/sample_row.h"
#include "client/reader/edges/edge_output.h"

namespace twohop {

// How the rows of a table are read.
struct TableLayout {
  char separator = ' ';
  uint64_t lines_to_skip = 0;  // The header and all that is above it.
  std::string header;          // Its trimmed text; empty if there is none.
  ColumnPair columns = {0, 1};
  size_t width = 2;         // The number of cells in a regular row.
  size_t filled_width = 2;  // The same, without its trailing empty cells.
  // Gephi's "Type" column, which says "Directed" or "Undirected" on each row.
  std::optional<size_t> direction_column;
  bool integer_ids = false;  // Whether nearly all the ids in the sample are whole numbers.
  // The last number in the first row, if that row could give the size of the graph.
  std::optional<uint64_t> possible_edge_count;

  // The header's line and names, and the sampled rows below it.
  uint64_t first_line = 0;
  std::vector<std::string> names;
  std::vector<SampleRow> rows;
  bool rows_are_all = false;

  ColumnSample sample() const { return {first_line, names, rows, filled_width, rows_are_all}; }
  std::string Describe() const;
};

// Whether a row is the dashes that Markdown and SQL shells put under a header.
bool IsRuleRow(std::string_view text, const auto& cells) {
  return text.find('"') == std::string_view::npos && std::ranges::any_of(cells, IsRule) &&
         std::ranges::all_of(cells, [](std::string_view c) { return c.empty() || IsRule(c); });
}

// Works the layout out from the sample and the options, with a notice for each guess. Fails where
// a guess would be unsafe.
absl::StatusOr<TableLayout> DetectLayout(const Sample& sample, EdgeOutput& out);

}  // namespace twohop
