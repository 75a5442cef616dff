#include "client/library/batch_builder.h"

#include <algorithm>
#include <charconv>
#include <optional>
#include <string>

#include "client/library/ids.h"
#include "common/status.h"

namespace twohop {
namespace {

constexpr uint64_t kBestEdges = 16'384;
constexpr uint64_t kBestBytes = uint64_t{1} << 20;
constexpr uint64_t kFramingBytes = 6;  // Of an edge's two strings.
constexpr uint64_t kNumberBytes = 20;
constexpr uint64_t kLargestEdgeBytes = 2100;

std::optional<uint64_t> AsPlainNumber(std::string_view id) {
  uint64_t number = 0;
  const char* end = id.data() + id.size();
  const auto [stop, error] = std::from_chars(id.data(), end, number);
  if (error != std::errc() || stop != end || (id[0] == '0' && id.size() > 1)) return std::nullopt;
  return number;
}

}  // namespace

BatchBuilder::BatchBuilder(const v1::Limits& limits)
    : most_edges_(std::min(kBestEdges, limits.max_batch_edges())),
      most_bytes_(std::min(kBestBytes, limits.max_message_bytes()) - kLargestEdgeBytes) {}

absl::Status BatchBuilder::Add(std::string_view source, std::string_view target) {
  if (batch_.sources().empty()) {
    const std::optional<uint64_t> u = AsPlainNumber(source);
    const std::optional<uint64_t> v = AsPlainNumber(target);
    if (u && v) {
      Add(*u, *v);
      return absl::OkStatus();
    }
  }
  TWOHOP_TRY(CheckClientId(source));
  TWOHOP_TRY(CheckClientId(target));
  for (const uint64_t number : batch_.source_numbers()) batch_.add_sources(std::to_string(number));
  for (const uint64_t number : batch_.target_numbers()) batch_.add_targets(std::to_string(number));
  batch_.clear_source_numbers();
  batch_.clear_target_numbers();
  AddText(source, target);
  return absl::OkStatus();
}

void BatchBuilder::Add(uint64_t source, uint64_t target) {
  if (!batch_.sources().empty()) {
    AddText(std::to_string(source), std::to_string(target));
    return;
  }
  batch_.add_source_numbers(source);
  batch_.add_target_numbers(target);
  ++edges_;
  bytes_ += 2 * kNumberBytes + kFramingBytes;
}

void BatchBuilder::AddText(std::string_view source, std::string_view target) {
  batch_.add_sources(source.data(), source.size());
  batch_.add_targets(target.data(), target.size());
  ++edges_;
  bytes_ += source.size() + target.size() + kFramingBytes;
}

v1::IngestRequest BatchBuilder::Take() {
  v1::IngestRequest request;
  request.mutable_edges()->Swap(&batch_);
  edges_ = 0;
  bytes_ = 0;
  return request;
}

}  // namespace twohop
