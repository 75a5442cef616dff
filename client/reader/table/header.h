#pragma once

#include <optional>

#include "client/reader/edge_output.h"
#include "client/reader/table/sample_rows.h"

namespace twohop {

// Which of `rows` is the header, if any is; the rows above it are titles. Gives a notice where the
// first row could be either a header or an edge.
absl::StatusOr<std::optional<size_t>> FindHeader(SampleRows rows, char separator, EdgeOutput& out);

}  // namespace twohop
