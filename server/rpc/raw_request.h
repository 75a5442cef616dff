#pragma once

#include <string>

#include <absl/status/statusor.h>
#include <google/protobuf/message.h>
#include <grpcpp/support/byte_buffer.h>

#include "server/memory/call_memory.h"

namespace twohop {

// A request as it came. It stays in gRPC's buffers, which have a limit of their own, until its call
// has been admitted. Call only one of the methods, once; each frees the buffer.
class RawRequest {
 public:
  explicit RawRequest(grpc::ByteBuffer& buffer) : buffer_(&buffer) {}

  absl::StatusOr<std::string> TakeBytes() const;
  // First reserves what the parsed message will take, `copies` times.
  absl::Status Parse(google::protobuf::Message& message, CallMemory& memory,
                     uint64_t copies = 1) const;

 private:
  grpc::ByteBuffer* buffer_;
};

}  // namespace twohop
