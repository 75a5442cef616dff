#include "server/rpc/raw_request.h"

#include <vector>

#include <google/protobuf/descriptor.h>

#include "common/status.h"
#include "server/write/wire_fields.h"

namespace twohop {
namespace {

// About the most memory that Protobuf takes for a message, which is 25 times its bytes if the ids
// are short. No request has a recursive type, so the recursion is shallow.
// NOLINTNEXTLINE(misc-no-recursion)
uint64_t ParsedBytes(std::string_view bytes, const google::protobuf::Descriptor& type) {
  constexpr uint64_t kBytesPerField = 80;
  uint64_t total = 0;
  size_t read = 0;
  ForEachField(bytes, [&](uint32_t number, uint32_t wire_type, std::string_view value) {
    // Protobuf reads groups and 32-bit fields, which ForEachField does not.
    if (value.empty() && wire_type != kDelimited) return absl::UnimplementedError("");
    const auto* field = type.FindFieldByNumber(static_cast<int>(number));
    const bool nested = wire_type == kDelimited && field != nullptr && field->message_type();
    total += kBytesPerField + (nested ? ParsedBytes(value, *field->message_type()) : value.size());
    read = value.data() + value.size() - bytes.data();
    return absl::OkStatus();
  }).IgnoreError();
  return total + (bytes.size() - read) * kBytesPerField / 2;
}

}  // namespace

absl::StatusOr<std::string> RawRequest::TakeBytes() const {
  std::vector<grpc::Slice> slices;
  if (!buffer_->Dump(&slices).ok()) return absl::InvalidArgumentError("the message cannot be read");
  std::string bytes;
  bytes.reserve(buffer_->Length());
  for (const grpc::Slice& slice : slices) {
    bytes.append(reinterpret_cast<const char*>(slice.begin()), slice.size());
  }
  buffer_->Clear();
  return bytes;
}

absl::Status RawRequest::Parse(google::protobuf::Message& message, CallMemory& memory,
                               uint64_t copies) const {
  TWOHOP_TRY(memory.Reserve(buffer_->Length()));
  TWOHOP_ASSIGN(const std::string bytes, TakeBytes());
  TWOHOP_TRY(memory.Reserve(copies * ParsedBytes(bytes, *message.GetDescriptor())));
  // The code is the one that gRPC's generated services use.
  return message.ParseFromString(bytes) ? absl::OkStatus()
                                        : absl::InternalError("the message cannot be parsed");
}

}  // namespace twohop
