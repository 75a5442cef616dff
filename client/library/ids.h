#pragma once

#include <cstddef>
#include <string_view>

#include <absl/status/status.h>
#include <fmt/core.h>

#include "common/text.h"

namespace twohop {

// The API's rule for ids. Checking here names the id at fault even if Protobuf could not carry it.
inline absl::Status CheckClientId(std::string_view id) {
  constexpr size_t kMostBytes = 1024;
  if (id.empty()) return absl::InvalidArgumentError("an id is empty");
  if (id.size() > kMostBytes) {
    return absl::InvalidArgumentError(
        fmt::format("an id has {} bytes; the limit is {}", id.size(), kMostBytes));
  }
  if (IsUtf8(id)) return absl::OkStatus();
  return absl::InvalidArgumentError(fmt::format("the id '{}' is not UTF-8", Printable(id)));
}

}  // namespace twohop
