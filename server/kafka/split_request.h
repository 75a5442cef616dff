#pragma once

#include <string>
#include <vector>

#include <absl/status/statusor.h>

namespace twohop {

// Cuts a serialised IngestRequest that DecodeBatch accepts into the values of one or more messages,
// with the same changes in the same order. Each has at most `most_bytes`, unless one change does,
// and starts with the tag of its edges.
absl::StatusOr<std::vector<std::string>> SplitRequest(std::string request, size_t most_bytes);

}  // namespace twohop
