#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "client/reader/edge_output.h"
#include "client/reader/sample.h"

namespace twohop {

// The separator that a spreadsheet's "sep=;" line declares.
std::optional<char> DeclaredSeparator(std::string_view line);

// The separator of the table that `lines` start, for RowSplitter. Gives a notice if another would
// fit as well.
char GuessSeparator(std::span<const SavedLine> lines, EdgeOutput& out);

// "comma", "tab" and so on.
std::string SeparatorName(char separator);

}  // namespace twohop
