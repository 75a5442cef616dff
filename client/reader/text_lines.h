#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <absl/functional/function_ref.h>
#include <absl/status/status.h>

namespace twohop {

// Calls `visit` with each line of the file at `path` ("-" for standard input), decompressed and
// decoded as ReadEdges does it. Lines are UTF-8, untrimmed, without their line end, and numbered
// from 1; blank ones are included. A failed status from `visit` is returned unchanged.
absl::Status ForEachLine(
    const std::string& path,
    absl::FunctionRef<absl::Status(std::string_view line, uint64_t number)> visit);

}  // namespace twohop
