#include "server/rpc/raw_request.h"

#include <algorithm>
#include <array>
#include <vector>

#include <google/protobuf/descriptor.h>

#include "common/status.h"
#include "server/write/wire_fields.h"

namespace twohop {
namespace {

// Measures a request without parsing it.
struct RequestSize {
  // No request nests its messages more than one deep, so a nested one needs no `type`.
  template <bool kIsNested = false>
  void Add(std::string_view bytes, const google::protobuf::Descriptor* type) {
    constexpr uint64_t kBytesPerParsedField = 80;
    std::array<uint64_t, 32> repeats{};  // By field number.
    size_t read = 0;
    ForEachField(bytes, [&](uint32_t number, uint32_t wire_type, std::string_view value) {
      // Protobuf reads groups and 32-bit fields, which ForEachField does not.
      if (value.empty() && wire_type != kDelimited) return Unparsable();
      longest_list = std::max(longest_list, ++repeats[number % repeats.size()]);
      const auto* field = type != nullptr && wire_type == kDelimited
                              ? type->FindFieldByNumber(static_cast<int>(number))
                              : nullptr;
      const bool nested = field != nullptr && field->message_type() != nullptr;
      if constexpr (!kIsNested) {
        if (nested) Add<true>(value, nullptr);
      }
      parsed_bytes += kBytesPerParsedField + (nested ? 0 : value.size());
      read = value.data() + value.size() - bytes.data();
      return absl::OkStatus();
    }).IgnoreError();
    // What cannot be read here is taken to be fields of two bytes.
    parsed_bytes += (bytes.size() - read) * kBytesPerParsedField / 2;
  }

  // About the most that Protobuf takes, which is 25 times the request's bytes if the ids are short.
  uint64_t parsed_bytes = 0;
  uint64_t longest_list = 0;
};

}  // namespace

absl::StatusOr<std::string> RawRequest::TakeBytes() const {
  if (buffer_ == nullptr) return std::string(bytes_);
  std::vector<grpc::Slice> slices;
  if (!buffer_->Dump(&slices).ok()) return absl::InvalidArgumentError("the message cannot be read");
  std::string bytes;
  bytes.reserve(buffer_->Length());
  for (const grpc::Slice& slice : slices) {
    bytes.append(reinterpret_cast<const char*>(slice.begin()), slice.size());
  }
  // The buffer must drop the last reference to each slice. Freeing one may run gRPC's reclaimer,
  // which crashes unless it is inside a call of gRPC's own.
  slices.clear();
  buffer_->Clear();
  place_.reset();
  return bytes;
}

absl::Status RawRequest::Parse(google::protobuf::Message& message, CheckListLength check,
                               CallMemory& memory, uint64_t copies) const {
  // A field takes at least two bytes, so a tiny query of Ask needs no measuring.
  constexpr size_t kTinyBytes = 256;
  if (buffer_ == nullptr && size() <= kTinyBytes && check(size() / 2).ok()) {
    return message.ParseFromArray(bytes_.data(), static_cast<int>(size())) ? absl::OkStatus()
                                                                           : UnparsableRequest();
  }
  TWOHOP_TRY(memory.Reserve(size()));
  TWOHOP_ASSIGN(const std::string bytes, TakeBytes());
  RequestSize measured;
  measured.Add(bytes, message.GetDescriptor());
  TWOHOP_TRY(check(measured.longest_list));
  TWOHOP_TRY(memory.Reserve(copies * measured.parsed_bytes));
  return message.ParseFromString(bytes) ? absl::OkStatus() : UnparsableRequest();
}

}  // namespace twohop
