#pragma once

#include <cstddef>
#include <string_view>

#include <absl/status/statusor.h>

#include "twohop/edge_batch.h"

namespace twohop {

// Reads a serialised IngestRequest, or an InsertRequest, which has the same form.
//
// The generated parser would allocate each id, hold any number of them before a limit could be
// checked, pass over fields that it does not know, and not say which id is not UTF-8.
absl::StatusOr<EdgeBatch> DecodeBatch(std::string_view request, size_t max_edges);

}  // namespace twohop
