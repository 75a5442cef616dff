#pragma once

#include <span>
#include <vector>

#include "client/reader/bytes/sample.h"
#include "client/reader/columns/sample_row.h"

namespace twohop {

// The rows of `lines` under `separator`, without comments and empty rows. A line that cannot be
// split is a row of one cell.
std::vector<SampleRow> SplitSample(std::span<const SavedLine> lines, char separator);

// Returns the commonest width among rows of two or more cells, the smaller on a tie, or else 0.
size_t UsualWidth(SampleRows rows);

}  // namespace twohop
