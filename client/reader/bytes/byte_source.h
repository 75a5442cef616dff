#pragma once

#include <chrono>
#include <cstddef>
#include <string_view>

#include <absl/status/statusor.h>

namespace twohop {

inline constexpr size_t kChunkBytes = size_t{64} << 10;

// A stream of bytes. Its errors give a cause only: the caller knows the file and the line.
class ByteSource {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  virtual ~ByteSource() = default;

  // The next bytes, valid until the next call; empty at the end. Blocks only while there are none.
  virtual absl::StatusOr<std::string_view> Read() = 0;

  // Waits for Read to have something to work on. False if `deadline` passes first.
  virtual bool Await(Deadline deadline) = 0;
};

}  // namespace twohop
