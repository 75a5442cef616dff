#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include <absl/status/status.h>

#include "twohop/v1/graph_service.pb.h"

namespace twohop {

// Gathers changes into a request that fits the daemon's limits. It sends numbers, which are several
// times faster, for as long as every id in the batch is the plain decimal form of one.
class BatchBuilder {
 public:
  explicit BatchBuilder(const v1::Limits& limits);

  // Each requires !full(). After a failure the batch is unchanged.
  absl::Status Add(v1::Action action, std::string_view source, std::string_view target);
  absl::Status Add(v1::Action action, uint64_t source, uint64_t target);
  // Gives the last change a time, in seconds since 1970.
  void SetLastTime(double seconds);

  bool empty() const { return edges_ == 0; }
  bool full() const {
    return sent_bytes_ >= kTargetBytes || edges_ >= max_edges_ || bytes_ > max_bytes_ ||
           (!batch_.times().empty() && !HasRoomForTimes());
  }
  bool HasRoomForTimes() const { return bytes_ + edges_ * sizeof(double) <= max_bytes_; }
  v1::IngestRequest Take();

 private:
  // Each batch wakes several threads, which takes a core from the daemon's shards. So it is large,
  // but still fits one of Kafka's messages.
  static constexpr uint64_t kTargetBytes = 896 << 10;

  bool holds_only_numbers() const { return std::cmp_equal(batch_.source_numbers_size(), edges_); }
  absl::Status AddAsText(v1::Action action, std::string_view source, std::string_view target);
  void AddAsText(v1::Action action, uint64_t source, uint64_t target);
  void AddNumbers(v1::Action action, uint64_t source, uint64_t target);
  void AddText(v1::Action action, std::string_view source, std::string_view target);
  void EndRow(v1::Action action, uint64_t id_bytes);

  uint64_t max_edges_;
  uint64_t max_bytes_;  // Leaves room for one more edge of any size.
  v1::EdgeBatch batch_;
  // Its ids, if they are text, as Protobuf writes them. A string for each would take far longer.
  std::string texts_;
  google::protobuf::RepeatedField<int> actions_;  // Empty while all are insertions.
  uint64_t edges_ = 0;
  uint64_t bytes_ = 0;       // An upper bound on the size of the batch, even if it is sent as text.
  uint64_t sent_bytes_ = 0;  // About its size as it is.
};

}  // namespace twohop
