#pragma once

#include <cstdint>

#include <absl/functional/function_ref.h>

#include "core/store/partition.h"
#include "twohop/edge_batch.h"
#include "twohop/window.h"

namespace twohop {

// The time of an insertion that has none of its own, given the graph's clock before its batch.
inline int64_t DefaultTimeIn(const EdgeBatch& batch, int64_t clock) {
  return batch.is_tick() || batch.arrival() == kNoTime ? std::max(batch.arrival(), clock)
                                                       : batch.arrival();
}

// Keeps a window's clock and horizon. They move change by change, and only by what batches say, so
// replicas and replays agree however the changes are batched and whenever they are applied. So do
// partitions, since it sees the edges that they do not keep too.
class Timeline {
 public:
  explicit Timeline(const Partition& partition) : partition_(partition) {}

  const WindowState& state() const { return state_; }
  uint64_t late() const { return late_; }

  void set_window(const Window& window) { state_.window = window; }
  // Puts the clock and the horizon anywhere. The caller sees to the expiry.
  void Reset(int64_t clock, int64_t horizon) {
    state_.clock = clock;
    state_.horizon = horizon;
  }

  // Cuts a batch where the horizon moves, and calls expire(horizon) there and apply(part) for each
  // part. A part has a time for every insertion, and no late ones.
  void Follow(const EdgeBatch& batch, absl::FunctionRef<void(int64_t)> expire,
              absl::FunctionRef<void(const EdgeBatch&)> apply);

 private:
  Partition partition_;
  WindowState state_;
  uint64_t late_ = 0;
};

}  // namespace twohop
