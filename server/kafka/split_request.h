#pragma once

#include <string>
#include <vector>

#include <absl/status/statusor.h>

namespace twohop {

// Cuts a serialised IngestRequest that DecodeBatch accepts into the values of one or more messages,
// with the same changes in the same order. A value exceeds `max_bytes` only if a single change
// does. Each starts with the tag of the `edges` field, by which consumers know it for Protobuf.
absl::StatusOr<std::vector<std::string>> SplitRequest(std::string request, size_t max_bytes);

}  // namespace twohop
