#include "common/numbers.h"

#include <algorithm>
#include <string>

#include <absl/strings/ascii.h>

namespace twohop {

absl::StatusOr<uint64_t> ParseBytes(std::string_view text, uint64_t least, uint64_t most) {
  const size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
  const std::string unit = absl::AsciiStrToLower(std::string(text.substr(digits)));
  int shift = 0;
  for (const std::string prefix : {"", "k", "m", "g", "t"}) {
    if (digits > 0 && (unit == prefix || unit == prefix + "b" || unit == prefix + "ib")) {
      const auto count = ParseNumber<uint64_t>(text.substr(0, digits), 0, most >> shift);
      if (count.ok() && *count << shift >= least) return *count << shift;
      return absl::InvalidArgumentError(
          fmt::format("must be from {} to {} bytes, not {}", least, most, text));
    }
    shift += 10;
  }
  return absl::InvalidArgumentError(fmt::format("expected a size such as 512MiB, not '{}'", text));
}

}  // namespace twohop
