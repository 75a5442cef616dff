// Reads Protobuf's wire format without allocating.

#pragma once

#include <climits>
#include <cstdint>
#include <string_view>

#include <google/protobuf/io/coded_stream.h>

#include "common/status.h"

namespace twohop {

inline constexpr uint32_t kVarint = 0;
inline constexpr uint32_t kFixed64 = 1;
inline constexpr uint32_t kDelimited = 2;

inline absl::Status Unparsable() {
  return absl::InvalidArgumentError("the message cannot be parsed");
}

// Calls visit(number, wire_type, bytes) for each field. `bytes` is empty for a wire type other than
// the three above.
template <typename Visit>
absl::Status ForEachField(std::string_view message, Visit visit) {
  if (message.size() > INT_MAX) return Unparsable();
  const auto size = static_cast<int>(message.size());
  google::protobuf::io::CodedInputStream input(reinterpret_cast<const uint8_t*>(message.data()),
                                               size);
  while (input.CurrentPosition() < size) {
    const uint32_t tag = input.ReadTag();
    int length = tag % 8 == kFixed64 ? sizeof(uint64_t) : 0;
    if (tag < 8 || (tag % 8 == kDelimited && !input.ReadVarintSizeAsInt(&length)))
      return Unparsable();
    const int start = input.CurrentPosition();
    uint64_t varint = 0;
    if (tag % 8 == kVarint ? !input.ReadVarint64(&varint) : !input.Skip(length))
      return Unparsable();
    TWOHOP_TRY(visit(tag / 8, tag % 8, message.substr(start, input.CurrentPosition() - start)));
  }
  return absl::OkStatus();
}

}  // namespace twohop
