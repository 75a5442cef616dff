#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "client/reader/bytes/sample.h"
#include "client/reader/edges/edge_output.h"
#include "client/reader/table/column_names.h"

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

  std::string Describe() const;
};

// Works the layout out from the sample and the options, with a notice for each guess. Fails where
// a guess would be unsafe.
absl::StatusOr<TableLayout> DetectLayout(const Sample& sample, EdgeOutput& out);

}  // namespace twohop
