#include "client/library/batch_builder.h"

#include <algorithm>
#include <limits>
#include <string>

#include "client/library/ids.h"
#include "client/library/plain_number.h"
#include "common/status.h"

namespace twohop {
namespace {

constexpr uint64_t kTargetEdges = 16'384;
constexpr uint64_t kTargetBytes = uint64_t{1} << 20;
constexpr uint64_t kFramingBytes = 7;  // The tags and lengths of an edge's ids, and its action.
constexpr uint64_t kNumberBytes = 20;  // The digits of the largest number.
constexpr uint64_t kLargestEdgeBytes = 2100;
constexpr double kUntimed = std::numeric_limits<double>::quiet_NaN();

}  // namespace

BatchBuilder::BatchBuilder(const v1::Limits& limits)
    : max_edges_(std::min(kTargetEdges, limits.max_batch_edges())),
      max_bytes_(std::min(kTargetBytes, limits.max_message_bytes()) - kLargestEdgeBytes) {}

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
  for (const uint64_t number : batch_.source_numbers()) batch_.add_sources(std::to_string(number));
  for (const uint64_t number : batch_.target_numbers()) batch_.add_targets(std::to_string(number));
  batch_.clear_source_numbers();
  batch_.clear_target_numbers();
  AddText(action, source, target);
  return absl::OkStatus();
}

absl::Status BatchBuilder::Add(v1::Action action, uint64_t source, uint64_t target) {
  if (holds_only_numbers()) {
    AddNumbers(action, source, target);
  } else {
    AddText(action, std::to_string(source), std::to_string(target));
  }
  return absl::OkStatus();
}

inline void BatchBuilder::AddNumbers(v1::Action action, uint64_t source, uint64_t target) {
  batch_.add_source_numbers(source);
  batch_.add_target_numbers(target);
  EndRow(action, 2 * kNumberBytes);
}

void BatchBuilder::AddText(v1::Action action, std::string_view source, std::string_view target) {
  batch_.add_sources(source.data(), source.size());
  batch_.add_targets(target.data(), target.size());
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
}

v1::IngestRequest BatchBuilder::Take() {
  if (!batch_.times().empty()) batch_.mutable_times()->Resize(static_cast<int>(edges_), kUntimed);
  v1::IngestRequest request;
  request.mutable_edges()->Swap(&batch_);
  request.mutable_actions()->Swap(&actions_);
  // The next batch is likely to be like this one.
  batch_.mutable_source_numbers()->Reserve(request.edges().source_numbers_size());
  batch_.mutable_target_numbers()->Reserve(request.edges().target_numbers_size());
  edges_ = 0;
  bytes_ = 0;
  return request;
}

}  // namespace twohop
