#pragma once

#include <cstdint>

#include <absl/functional/function_ref.h>

#include "core/store/partition.h"
#include "twohop/batch_header.h"
#include "twohop/edge_batch.h"

namespace twohop {

// Keeps a window's clock and horizon. They move change by change, and only by what batches say, so
// replicas and replays agree however the changes are batched and whenever they are applied. So do
// partitions, since it sees the edges that they do not keep too.
class Timeline {
 public:
  // What the graph has to do as a batch is followed.
  struct Effects {
    // A part has a time for every insertion and tag, and no late insertions.
    absl::FunctionRef<void(const EdgeBatch& part)> apply;
    absl::FunctionRef<void(int64_t horizon)> expire;
    // Gives `time` to every edge whose own is after `after`.
    absl::FunctionRef<void(int64_t after, int64_t time)> redate;
  };

  // Whether a batch could change the times of edges that it does not name, or the window itself.
  static bool MayRedate(const WindowState& state, const EdgeBatch& batch,
                        const BatchHeader& header);

  explicit Timeline(const Partition& partition, const WindowState& state = {})
      : partition_(partition), state_(state) {}

  const WindowState& state() const { return state_; }
  uint64_t late() const { return late_; }
  uint64_t ahead() const { return ahead_; }

  void set_window(const Window& window) { state_.window = window; }
  // Puts the times anywhere, and keeps the window. The caller sees to the expiry.
  void Reset(WindowState state) {
    state.window = state_.window;
    state_ = state;
  }

  // Cuts a batch into parts wherever the horizon moves.
  void Follow(const EdgeBatch& batch, const Stamp& stamp, const Effects& effects);

 private:
  class Follower;

  Partition partition_;
  WindowState state_;
  uint64_t late_ = 0;
  uint64_t ahead_ = 0;
};

}  // namespace twohop
