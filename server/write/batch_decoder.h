#pragma once

#include <cstddef>
#include <string_view>

#include <absl/status/statusor.h>

#include "twohop/edge_batch.h"

namespace twohop {

// Reads a serialised IngestRequest, or an InsertRequest, which has the same form.
//
// It does not use Protobuf's generated parser, which allocates each id, reads all of them before a
// limit can be checked, ignores unknown fields, and does not say which id is not UTF-8.
absl::StatusOr<EdgeBatch> DecodeBatch(std::string_view request, size_t max_edges);

}  // namespace twohop
