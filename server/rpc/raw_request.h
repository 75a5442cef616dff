#pragma once

#include <string>

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>
#include <google/protobuf/message.h>
#include <grpcpp/support/byte_buffer.h>

#include "server/memory/call_memory.h"

namespace twohop {

// Fails if a list of this length is too long for a request.
using CheckListLength = absl::FunctionRef<absl::Status(uint64_t)>;

// The code is the one that gRPC's generated services use.
inline absl::Status UnparsableRequest() {
  return absl::InternalError("the message cannot be parsed");
}

// A request as it came. It stays in gRPC's buffers, which have a limit of their own, until its call
// has been admitted. Call only one of TakeBytes and Parse, once; each frees the buffer.
class RawRequest {
 public:
  // `place` is what the request holds in Backend::intake, if anything.
  explicit RawRequest(grpc::ByteBuffer& buffer, WaitingLine::Place place = nullptr)
      : buffer_(&buffer), place_(std::move(place)) {}
  // A part of a request that has been taken already. `bytes` outlives this.
  explicit RawRequest(std::string_view bytes) : bytes_(bytes) {}

  size_t size() const { return buffer_ != nullptr ? buffer_->Length() : bytes_.size(); }
  const WaitingLine::Place& place() const { return place_; }

  absl::StatusOr<std::string> TakeBytes() const;
  // First checks its lists, and reserves what the parsed message will take, `copies` times.
  absl::Status Parse(google::protobuf::Message& message, CheckListLength check, CallMemory& memory,
                     uint64_t copies = 1) const;

 private:
  grpc::ByteBuffer* buffer_ = nullptr;
  std::string_view bytes_;
  mutable WaitingLine::Place place_;
};

}  // namespace twohop
