// How the lines of a table of text become rows of cells.

#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "client/reader/bytes/sample.h"
#include "client/reader/schema/table_sample.h"

namespace twohop {

struct TableLayout {
  char separator = ' ';
  uint64_t lines_to_skip = 0;  // The header and all that is above it.
  std::string header;          // Its trimmed text; empty if there is none.
  size_t width = 2;            // The number of cells in a regular row.
  TableSample sample;          // Its width leaves out the empty cells that end each row.
};

// Works the layout out from the first lines and the options. Stops where it cannot tell.
absl::StatusOr<TableLayout> DetectLayout(const Sample& sample, EdgeOutput& out);

// Whether a row is the dashes that Markdown and SQL shells put under a header.
bool IsRuleRow(std::string_view text, const auto& cells) {
  return text.find('"') == std::string_view::npos && std::ranges::any_of(cells, IsRule) &&
         std::ranges::all_of(cells, [](std::string_view c) { return c.empty() || IsRule(c); });
}

// The rows of `lines` under `separator`, without comments and empty rows. A line that cannot be
// split is a row of one cell.
std::vector<SampleRow> SplitSample(std::span<const SavedLine> lines, char separator);

// The separator that a spreadsheet's "sep=;" line declares.
std::optional<char> DeclaredSeparator(std::string_view line);
// The separator of the table that `lines` start. Gives a notice if another would fit as well.
char GuessSeparator(std::span<const SavedLine> lines, EdgeOutput& out);
// "comma", "tab" and so on.
std::string SeparatorName(char separator);

}  // namespace twohop
