#include "core/engine/timeline.h"

#include <algorithm>

#include "core/store/batch_changes.h"

namespace twohop {

[[gnu::flatten]] void Timeline::Follow(const EdgeBatch& batch,
                                       absl::FunctionRef<void(int64_t)> expire,
                                       absl::FunctionRef<void(const EdgeBatch&)> apply) {
  EdgeBatch part;
  const auto move_clock = [&](int64_t time) {
    state_.clock = std::max(state_.clock, time);
    const int64_t horizon = state_.HorizonAt(state_.clock);
    if (horizon == state_.horizon) return;
    if (part.size() > 0) apply(std::exchange(part, {}));
    expire(horizon);
    state_.horizon = horizon;
  };

  const bool by_events = state_.window.clock == Window::Clock::kEvent;
  const int64_t default_time = DefaultTimeIn(batch, state_.clock);
  // An edge that claims to be from the future moves the clock no further than to its arrival.
  const int64_t latest = batch.arrival() == kNoTime ? kLatestTime : batch.arrival();
  move_clock(batch.is_tick() && !by_events ? batch.arrival() : state_.clock);
  BatchChanges::ForEach(batch, [&](const BatchChanges::Change& change) {
    if (change.kind == BatchChanges::kDeletionOfAll) return;
    if (change.kind == BatchChanges::kInsertion) {
      const int64_t time = change.time == kNoTime ? default_time : change.time;
      if (by_events && time > state_.clock) move_clock(std::min(time, latest));
      if (time < state_.horizon) {
        late_ += uint64_t{partition_.Counts(change.ids[0].word, change.ids[1].word)};
        return;
      }
      part.times_.push_back(time);
    }
    BatchChanges::Append(change, part);
  });
  if (part.size() > 0) apply(part);
}

}  // namespace twohop
