#pragma once

#include "client/reader/edge_output.h"
#include "client/reader/table/layout.h"
#include "client/reader/table/sample_rows.h"

namespace twohop {

// Compares columns that the user did not choose with what they hold in `rows`, which are below the
// header. Asks for --columns if they cannot be the ids, and gives a notice if they may not be.
absl::Status CheckColumns(SampleRows rows, const TableLayout& layout, EdgeOutput& out);

}  // namespace twohop
