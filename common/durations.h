#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include <absl/status/statusor.h>
#include <fmt/core.h>

#include "common/numbers.h"

namespace twohop {

// Returns the seconds in a text such as 90s or 30d.
inline absl::StatusOr<uint32_t> ParseDuration(std::string_view text) {
  constexpr std::string_view kUnits = "smhdw";
  constexpr std::array<uint64_t, kUnits.size()> kSeconds = {1, 60, 3600, 86'400, 604'800};
  constexpr uint64_t kLongest = uint64_t{36'500} * 86'400;
  const size_t unit = text.empty() ? std::string_view::npos : kUnits.find(text.back());
  const std::optional<uint64_t> count = ParseCount(text.substr(0, text.size() - 1));
  if (unit == std::string_view::npos || !count) {
    return absl::InvalidArgumentError(
        fmt::format("expected a duration such as 90s, 15m, 24h, 30d or 4w, not '{}'", text));
  }
  if (*count == 0 || *count > kLongest / kSeconds[unit])
    return absl::InvalidArgumentError(fmt::format("must be from 1s to 36500d, not {}", text));
  return static_cast<uint32_t>(*count * kSeconds[unit]);
}

inline std::string TextOfDuration(uint32_t duration) {
  for (const auto& [length, unit] : {std::pair(86'400U, 'd'), {3600U, 'h'}, {60U, 'm'}}) {
    if (duration % length == 0) return fmt::format("{}{}", duration / length, unit);
  }
  return fmt::format("{}s", duration);
}

}  // namespace twohop
