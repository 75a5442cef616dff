#pragma once

#include <cstddef>
#include <string_view>

#include <absl/status/status.h>
#include <fmt/core.h>

#include "common/text.h"

namespace twohop {

// Checks the API's rule for ids on the client, since Protobuf cannot send one that is not UTF-8.
inline absl::Status CheckClientId(std::string_view id) {
  constexpr size_t kMaxBytes = 1024;
  if (id.empty()) return absl::InvalidArgumentError("an id is empty");
  if (id.size() > kMaxBytes) {
    return absl::InvalidArgumentError(
        fmt::format("an id has {} bytes; the limit is {}", id.size(), kMaxBytes));
  }
  if (IsUtf8(id)) return absl::OkStatus();
  return absl::InvalidArgumentError(fmt::format("the id '{}' is not UTF-8", Printable(id)));
}

inline absl::Status CheckClientTagName(std::string_view name) {
  constexpr size_t kMaxBytes = 64;
  if (!name.empty() && name.size() <= kMaxBytes && IsUtf8(name)) return absl::OkStatus();
  return absl::InvalidArgumentError(
      fmt::format("a tag's name must be 1 to {} bytes of UTF-8", kMaxBytes));
}

}  // namespace twohop
