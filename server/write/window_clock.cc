#include "server/write/window_clock.h"

#include <algorithm>

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "common/times.h"
#include "core/engine/engine.h"

namespace twohop {
namespace {

int64_t WholeSecondsOf(std::chrono::milliseconds time) {
  return std::clamp<int64_t>(floor<std::chrono::seconds>(time).count(), 0, kLatestTime);
}

bool HasWallClock(const Window& window) {
  return window.seconds > 0 && window.clock == Window::Clock::kWall;
}

}  // namespace

absl::Status CheckNotTooFarAhead(int64_t time, int64_t arrival, const char* whose) {
  if (time <= arrival + kMostSecondsAhead) return absl::OkStatus();
  return absl::InvalidArgumentError(
      fmt::format("{}'s time, {}, is more than a day after its arrival at {}", whose,
                  TextOfTime(time), TextOfTime(arrival)));
}

std::chrono::milliseconds WindowClock::CompareWithGraph(const WindowState& state,
                                                        const CancelCheck& cancelled) {
  if (has_compared_ || !HasWallClock(state.window) || state.clock == 0) return {};
  const std::chrono::milliseconds pause =
      keeper_.Read(state.window).tick - std::chrono::seconds(state.clock);
  const bool is_explained =
      abs(pause) <= TimeKeeper::ToleranceFor(state.window) || DeferToOthers(state, cancelled);
  // Either clock may be the wrong one, as after a step back while the daemon runs.
  if (!is_explained && pause.count() < 0) keeper_.SetSteady(std::chrono::seconds(state.clock));
  has_compared_ = true;
  return is_explained ? std::chrono::milliseconds() : pause;
}

absl::Status WindowClock::Start(bool allow_loss, const CancelCheck& cancelled) {
  const WindowState state = Engine::Of(*graph_).window();
  const std::chrono::milliseconds pause = CompareWithGraph(state, cancelled);
  const uint64_t edges = graph_->Stats().edges;
  if (allow_loss || edges == 0 || pause <= TimeKeeper::LongestPauseFor(state.window))
    return absl::OkStatus();
  return absl::FailedPreconditionError(fmt::format(
      "this machine's clock reads {}, and the graph's stopped at {}, so all {} edges would expire. "
      "Put the clock right or, if it is right, pass --allow-loss once",
      TextOfTime(state.clock + WholeSecondsOf(pause)), TextOfTime(state.clock), edges));
}

Stamp WindowClock::Now(const Window& window) {
  const TimeKeeper::Reading now = keeper_.Read(window);
  // To an event clock, the arrival is only a bound.
  return {.arrival = WholeSecondsOf(HasWallClock(window) ? now.arrival : now.latest),
          .tick = WholeSecondsOf(now.tick)};
}

int64_t WindowClock::Present() {
  const WindowState state = Engine::Of(*graph_).window();
  const bool by_events = state.window.seconds > 0 && !HasWallClock(state.window);
  return by_events && state.clock > 0 ? state.clock
                                      : std::max(Now(state.window).arrival, state.clock);
}

absl::StatusOr<Stamp> WindowClock::StampOf(const EdgeBatch& batch) {
  const WindowState state = Engine::Of(*graph_).window();
  if (batch.tags() > 0) {
    TWOHOP_TRY(CheckNotTooFarAhead(std::ranges::max(batch.tag_times()),
                                   std::max(Now(state.window).arrival, state.clock), "a tag"));
  }
  if (state.window.seconds == 0)
    return batch.tags() > 0 ? Stamp{.arrival = Now(state.window).arrival} : Stamp();
  if (!batch.times().empty()) {
    const int64_t time = std::max<int64_t>(std::ranges::max(batch.times()), 0);
    const int64_t latest = WholeSecondsOf(keeper_.Read(state.window).latest);
    TWOHOP_TRY(CheckNotTooFarAhead(time, std::max(latest, state.clock)));
    keeper_.NoteClientsTime(std::chrono::seconds(time));
  }
  Stamp stamp = Now(state.window);
  if (others_ != nullptr && !has_compared_) stamp.tick = std::min(stamp.tick, state.clock);
  return stamp;
}

std::optional<Stamp> WindowClock::DueTick(const CancelCheck& cancelled) {
  const WindowState state = Engine::Of(*graph_).window();
  // Another daemon may have begun a window since the start.
  if (others_ != nullptr) CompareWithGraph(state, cancelled);
  const TimeKeeper::Reading now = keeper_.Read(state.window);
  if (!HasWallClock(state.window)) return std::nullopt;
  if (others_ != nullptr && !now.disagreeing && !now.deferring) others_->Answer(now.tick);
  if (!now.deferring && std::exchange(was_disagreeing_, now.disagreeing) != now.disagreeing) {
    now.disagreeing ? spdlog::warn("the machine's clock has jumped; edges keep their real age")
                    : spdlog::info("following the machine's clock again");
  }

  // An empty graph has nothing to lose. A graph partition cannot tell whether the whole is empty.
  const bool trusts_wall =
      now.may_trust_wall ||
      (now.disagreeing && graph_->options().partitions == 1 && graph_->Stats().vertices == 0);
  bool rewinds = !now.deferring && std::chrono::seconds(state.clock) >
                                       now.tick + TimeKeeper::ToleranceFor(state.window);
  if ((trusts_wall || rewinds) && DeferToOthers(state, cancelled)) return std::nullopt;
  if (trusts_wall) keeper_.TrustWall();

  Stamp stamp = Now(state.window);
  stamp.rewinds = keeper_.TakeNeedToRedate() || rewinds;
  if (stamp.rewinds || state.HorizonAt(stamp.tick) > state.horizon) return stamp;
  return std::nullopt;
}

bool WindowClock::DeferToOthers(const WindowState& state, const CancelCheck& cancelled) {
  if (others_ == nullptr) return false;
  const std::chrono::milliseconds tolerance = TimeKeeper::ToleranceFor(state.window);
  const std::optional<std::chrono::milliseconds> theirs = others_->Ask(
      keeper_.Read(state.window).tick, std::chrono::seconds(state.clock) - tolerance, cancelled);
  if (!theirs) return false;
  keeper_.SetSteady(*theirs);
  if (!keeper_.Read(state.window).disagreeing) return true;
  keeper_.DeferTo(*theirs);
  if (!std::exchange(has_warned_of_others_, true)) {
    spdlog::warn(
        "this machine's clock differs from the other daemons', which reads {}; using theirs",
        TextOfTime(WholeSecondsOf(*theirs)));
  }
  return true;
}

}  // namespace twohop
