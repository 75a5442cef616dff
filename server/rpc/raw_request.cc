#include "server/rpc/raw_request.h"

#include <vector>

#include <google/protobuf/descriptor.h>

#include "common/status.h"
#include "server/write/wire_fields.h"

namespace twohop {
namespace {

constexpr uint64_t kBytesPerParsedField = 80;

// Adds up cost(number, wire_type, value) over the fields. What cannot be read here is taken to be
// fields of two bytes.
uint64_t SumOverFields(std::string_view bytes, auto cost) {
  uint64_t total = 0;
  size_t read = 0;
  ForEachField(bytes, [&](uint32_t number, uint32_t wire_type, std::string_view value) {
    // Protobuf reads groups and 32-bit fields, which ForEachField does not.
    if (value.empty() && wire_type != kDelimited) return Unparsable();
    total += kBytesPerParsedField + cost(number, wire_type, value);
    read = value.data() + value.size() - bytes.data();
    return absl::OkStatus();
  }).IgnoreError();
  return total + (bytes.size() - read) * kBytesPerParsedField / 2;
}

// About the most memory that Protobuf takes for a request, which is 25 times its bytes if the ids
// are short. No request nests messages more than one deep.
uint64_t ParsedBytes(std::string_view bytes, const google::protobuf::Descriptor& type) {
  const auto own_bytes = [](uint32_t /*number*/, uint32_t /*wire_type*/, std::string_view value) {
    return value.size();
  };
  return SumOverFields(bytes, [&](uint32_t number, uint32_t wire_type, std::string_view value) {
    const auto* field = type.FindFieldByNumber(static_cast<int>(number));
    const bool nested =
        wire_type == kDelimited && field != nullptr && field->message_type() != nullptr;
    return nested ? SumOverFields(value, own_bytes) : value.size();
  });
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
