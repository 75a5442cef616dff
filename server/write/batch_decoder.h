#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include <absl/status/statusor.h>

#include "twohop/edge_batch.h"

namespace twohop {

// Reads a serialised IngestRequest.
//
// It does not use Protobuf's generated parser, which allocates each id, reads all of them before a
// limit can be checked, ignores unknown fields, and does not say which id is not UTF-8.
absl::StatusOr<EdgeBatch> DecodeBatch(std::string_view request, size_t max_edges);

// An IngestRequest that has only delete_all set.
inline constexpr std::string_view kRequestToDeleteAll = "\x18\x01";

struct BatchSize {
  uint64_t request_bytes = 0;
  uint64_t changes = 0;
  uint64_t insertions = 0;
  uint64_t tags = 0;
  uint64_t text_ids = 0;
  uint64_t text_bytes = 0;
};

// Counts what is in a request without decoding it. DecodeBatch may still refuse it.
absl::StatusOr<BatchSize> MeasureBatch(std::string_view request, size_t max_edges);

}  // namespace twohop
