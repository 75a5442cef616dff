// The steps by which DetectLayout works out a table's layout from its first rows.

#pragma once

#include "client/reader/edges/edge_output.h"
#include "client/reader/table/sample_rows.h"

namespace twohop {

// The separator that a spreadsheet's "sep=;" line declares.
std::optional<char> DeclaredSeparator(std::string_view line);

// The separator of the table that `lines` start, for RowSplitter. Gives a notice if another would
// fit as well.
char GuessSeparator(std::span<const SavedLine> lines, EdgeOutput& out);

// "comma", "tab" and so on.
std::string SeparatorName(char separator);

// Which of `rows` is the header, if any is; the rows above it are titles. Gives a notice where the
// first row could be either a header or an edge.
absl::StatusOr<std::optional<size_t>> FindHeader(SampleRows rows, char separator, EdgeOutput& out);

}  // namespace twohop
