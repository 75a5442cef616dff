#include "core/engine/timeline.h"

#include <algorithm>

#include "core/store/batch_changes.h"

namespace twohop {

// Follows one batch.
class Timeline::Follower {
 public:
  Follower(Timeline& timeline, const Stamp& stamp, const Effects& effects)
      : timeline_(&timeline), state_(&timeline.state_), stamp_(stamp), effects_(&effects) {}

  void Begin() {
    if (!by_events_ && stamp_.rewinds && stamp_.tick != kNoTime) {
      state_->clock = std::min(state_->clock, stamp_.tick);
      state_->horizon =
          std::min(state_->horizon, WindowState{state_->window}.HorizonAt(state_->clock));
      effects_->redate(stamp_.arrival + kMostSecondsAhead, stamp_.arrival);
    }
    MoveClock(by_events_ ? kNoTime : stamp_.tick);
  }

  void Take(BatchChanges::Change change) {
    if (change.kind == BatchChanges::kDeletionOfAll) return;
    if (change.kind == BatchChanges::kInsertion) {
      change.time = TimeOf(change);
      if (change.time < state_->horizon) {
        timeline_->late_ += CountOf(change);
        return;
      }
    }
    if (change.kind == BatchChanges::kTag && change.time == kNoTime) change.time = Present();
    BatchChanges::Append(change, part_);
  }

  void End() {
    ApplyPart();
    if (state_->clock > 0) timeline_->ahead_ += uncounted_;
  }

 private:
  uint64_t CountOf(const BatchChanges::Change& edge) const {
    return uint64_t{timeline_->partition_.Counts(edge.ids[0].word, edge.ids[1].word)};
  }

  // While history is replayed, the arrival would be far ahead of an event clock.
  int64_t Present() const {
    return by_events_ && state_->clock > 0 ? state_->clock
                                           : std::max(stamp_.arrival, state_->clock);
  }

  // Returns the time that an insertion gets, and lets it move an event clock.
  int64_t TimeOf(const BatchChanges::Change& edge) {
    int64_t time = edge.time;
    if (time == kNoTime) {
      if (stamp_.message == 0 && !stamp_.trusts_each_edge) return Present();
      time = stamp_.message != 0 ? stamp_.arrival : std::max(stamp_.arrival, state_->clock);
    }
    // An edge that claims to be from the future moves the clock no further than to its arrival.
    if (by_events_) Witness(edge, std::min(time, latest_));
    return time;
  }

  // One mistyped year would expire everything, so a leap of over a window needs two edges.
  void Witness(const BatchChanges::Change& edge, int64_t time) {
    const int64_t window = state_->window.seconds;
    if (time <= state_->clock + window || stamp_.trusts_each_edge) {
      timeline_->ahead_ += std::exchange(uncounted_, 0);
      Release();
      if (state_->clock == 0 && time > 0 && !stamp_.trusts_each_edge) StartClock(time, time);
      if (time > state_->clock) MoveClock(time);
      return;
    }
    // An edge that is sent again, or the other way round, does not agree with itself.
    const uint64_t witness =
        stamp_.message != 0 ? stamp_.message : Mix(edge.ids[0].word) + Mix(edge.ids[1].word);
    const int64_t held = std::exchange(state_->held_time, time);
    const bool agreed = std::exchange(state_->held_by, witness) != witness && held > 0;
    const uint64_t earlier = std::exchange(uncounted_, CountOf(edge));
    if (!agreed) return;

    const auto [low, high] = std::minmax(held, time);
    const int64_t clock = high <= low + window ? high : low;
    if (state_->clock == 0) StartClock(clock, high);
    MoveClock(clock);
    if (held > clock) timeline_->ahead_ += earlier;
    if (time > clock) return;
    uncounted_ = 0;
    Release();
  }

  void Release() {
    state_->held_time = 0;
    state_->held_by = 0;
  }

  // The edges with no time that came before the clock started were dated from their arrival. Only
  // they can be after `latest`.
  void StartClock(int64_t clock, int64_t latest) {
    ApplyPart();
    effects_->redate(latest, clock);
  }

  void MoveClock(int64_t time) {
    state_->clock = std::max(state_->clock, time);
    const int64_t horizon = state_->HorizonAt(state_->clock);
    if (horizon == state_->horizon) return;
    ApplyPart();
    effects_->expire(horizon);
    state_->horizon = horizon;
  }

  void ApplyPart() {
    if (part_.size() > 0) effects_->apply(std::exchange(part_, {}));
  }

  Timeline* timeline_;
  WindowState* state_;
  const Stamp stamp_;
  const Effects* effects_;
  const bool by_events_ = state_->window.clock == Window::Clock::kEvent;
  const int64_t latest_ = stamp_.arrival == kNoTime ? kLatestTime : stamp_.arrival;
  EdgeBatch part_;
  uint64_t uncounted_ = 0;  // The held edge, if it is of this batch and this partition counts it.
};

bool Timeline::MayRedate(const WindowState& state, const EdgeBatch& batch,
                         const BatchHeader& header) {
  const bool by_events = state.window.seconds > 0 && state.window.clock == Window::Clock::kEvent;
  return header.window || header.stamp.rewinds ||
         (by_events && (state.clock == 0 || batch.deletes_all()));
}

[[gnu::flatten]] void Timeline::Follow(const EdgeBatch& batch, const Stamp& stamp,
                                       const Effects& effects) {
  Follower follower(*this, stamp, effects);
  follower.Begin();
  BatchChanges::ForEach(batch, [&](const BatchChanges::Change& change) { follower.Take(change); });
  follower.End();
}

}  // namespace twohop
