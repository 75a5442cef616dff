#pragma once

#include <cstdint>
#include <string_view>

#include "client/reader/bytes/byte_source.h"

namespace twohop {

// What the first bytes of a file show it to be.
struct Signature {
  enum Kind : uint8_t {
    kPlain,
    kCompression,
    kArchive,
    kMarkedText,
    kUnmarkedText,
    kForPython,
    kForeign
  };

  Kind kind = kPlain;
  std::string_view magic;  // '?' stands for any byte but NUL.
  std::string_view name;
};

// In the refusal of a file of the kind kForPython, these words follow the format's name.
inline constexpr std::string_view kReadThroughPython = " is read through Python, with pyarrow";

// Peeks at just enough of `source` to tell, and drops a byte-order mark.
absl::StatusOr<Signature> Identify(PeekableSource& source);

}  // namespace twohop
