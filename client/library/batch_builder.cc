#include "client/library/batch_builder.h"

#include <algorithm>
#include <array>
#include <limits>
#include <string>

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/unknown_field_set.h>

#include "client/library/ids.h"
#include "common/plain_number.h"
#include "common/status.h"

namespace twohop {
namespace {

constexpr uint64_t kMostEdges = 65'536;
constexpr uint64_t kFramingBytes = 7;  // The tags and lengths of an edge's ids, and its action.
constexpr uint64_t kNumberBytes = 20;  // The digits of the largest number.
constexpr uint64_t kLargestEdgeBytes = 2100;
constexpr double kUntimed = std::numeric_limits<double>::quiet_NaN();

void AppendIds(std::string_view source, std::string_view target, std::string& fields) {
  using google::protobuf::io::CodedOutputStream;
  constexpr uint32_t kDelimited = 2;
  std::array<uint8_t, kLargestEdgeBytes> edge;
  uint8_t* end = edge.data();
  for (const auto& [field, id] :
       {std::pair<uint32_t, std::string_view>(v1::EdgeBatch::kSourcesFieldNumber, source),
        {v1::EdgeBatch::kTargetsFieldNumber, target}}) {
    end = CodedOutputStream::WriteTagToArray(field << 3 | kDelimited, end);
    end = CodedOutputStream::WriteVarint32ToArray(static_cast<uint32_t>(id.size()), end);
    end = std::ranges::copy(id, end).out;
  }
  fields.append(reinterpret_cast<const char*>(edge.data()), end - edge.data());
}

}  // namespace

BatchBuilder::BatchBuilder(const v1::Limits& limits)
    : max_edges_(std::min(kMostEdges, limits.max_batch_edges())),
      max_bytes_(limits.max_message_bytes() - kLargestEdgeBytes) {}

absl::Status BatchBuilder::Add(v1::Action action, std::string_view source,
                               std::string_view target) {
  if (!holds_only_numbers()) return AddAsText(action, source, target);
  const uint64_t u = AsPlainNumber(source);
  const uint64_t v = AsPlainNumber(target);
  if (u == kNotPlain || v == kNotPlain) return AddAsText(action, source, target);
  AddNumbers(action, u, v);
  return absl::OkStatus();
}

// This is kept out of line, so that the path for numbers stays short.
[[gnu::noinline]] absl::Status BatchBuilder::AddAsText(v1::Action action, std::string_view source,
                                                       std::string_view target) {
  TWOHOP_TRY(CheckClientId(source));
  TWOHOP_TRY(CheckClientId(target));
  for (int i = 0; i < batch_.source_numbers_size(); ++i)
    AppendIds(std::to_string(batch_.source_numbers(i)), std::to_string(batch_.target_numbers(i)),
              texts_);
  batch_.clear_source_numbers();
  batch_.clear_target_numbers();
  AddText(action, source, target);
  return absl::OkStatus();
}

absl::Status BatchBuilder::Add(v1::Action action, uint64_t source, uint64_t target) {
  if (holds_only_numbers()) {
    AddNumbers(action, source, target);
  } else {
    AddAsText(action, source, target);
  }
  return absl::OkStatus();
}

[[gnu::noinline]] void BatchBuilder::AddAsText(v1::Action action, uint64_t source,
                                               uint64_t target) {
  AddText(action, std::to_string(source), std::to_string(target));
}

inline void BatchBuilder::AddNumbers(v1::Action action, uint64_t source, uint64_t target) {
  batch_.add_source_numbers(source);
  batch_.add_target_numbers(target);
  sent_bytes_ += 2 * sizeof(uint64_t);
  EndRow(action, 2 * kNumberBytes);
}

void BatchBuilder::AddText(v1::Action action, std::string_view source, std::string_view target) {
  AppendIds(source, target, texts_);
  sent_bytes_ = texts_.size() + batch_.times_size() * sizeof(double);
  EndRow(action, source.size() + target.size());
}

inline void BatchBuilder::EndRow(v1::Action action, uint64_t id_bytes) {
  if (action != v1::ACTION_INSERT || !actions_.empty()) [[unlikely]] {
    actions_.Resize(static_cast<int>(edges_), v1::ACTION_INSERT);
    actions_.Add(action);
  }
  ++edges_;
  bytes_ += id_bytes + kFramingBytes;
}

void BatchBuilder::SetLastTime(double seconds) {
  batch_.mutable_times()->Resize(static_cast<int>(edges_ - 1), kUntimed);
  batch_.add_times(seconds);
  sent_bytes_ += sizeof(double);
}

v1::IngestRequest BatchBuilder::Take() {
  if (!batch_.times().empty()) batch_.mutable_times()->Resize(static_cast<int>(edges_), kUntimed);
  v1::IngestRequest request;
  if (texts_.empty()) {
    request.mutable_edges()->Swap(&batch_);
  } else {
    // An unknown field is sent byte for byte.
    *v1::IngestRequest::GetReflection()->MutableUnknownFields(&request)->AddLengthDelimited(
        v1::IngestRequest::kEdgesFieldNumber) = texts_ + batch_.SerializeAsString();
    texts_.clear();
    batch_.Clear();
  }
  request.mutable_actions()->Swap(&actions_);
  // The next batch is likely to be like this one.
  batch_.mutable_source_numbers()->Reserve(request.edges().source_numbers_size());
  batch_.mutable_target_numbers()->Reserve(request.edges().target_numbers_size());
  edges_ = 0;
  bytes_ = 0;
  sent_bytes_ = 0;
  return request;
}

}  // namespace twohop
