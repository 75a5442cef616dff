#include "server/write/window_clock.h"

#include <algorithm>

#include <absl/time/clock.h>
#include <fmt/core.h>

#include "common/status.h"
#include "common/times.h"
#include "core/engine/engine.h"

namespace twohop {
namespace {

constexpr int64_t kSecondsInADay = 86'400;

}  // namespace

int64_t TimeOfDay() { return absl::ToUnixSeconds(absl::Now()); }

absl::Status CheckNotTooFarAhead(int64_t time, int64_t arrival) {
  if (time <= arrival + kSecondsInADay) return absl::OkStatus();
  return absl::InvalidArgumentError(
      fmt::format("an edge's time, {}, is more than a day after its arrival at {}",
                  TextOfTime(time), TextOfTime(arrival)));
}

absl::Status WindowClock::Stamp(EdgeBatch& batch) {
  const WindowState state = Engine::Of(*graph_).window();
  if (state.window != options_.window) batch.set_window(options_.window);
  if (options_.window.seconds == 0 && !batch.window()) return absl::OkStatus();
  batch.set_arrival(options_.now());
  if (!batch.times().empty()) {
    TWOHOP_TRY(CheckNotTooFarAhead(std::ranges::max(batch.times()),
                                   std::max(batch.arrival(), state.clock)));
  }
  if (options_.window.clock == Window::Clock::kWall) return absl::OkStatus();
  return CheckAgainstEventClock(batch, state.clock);
}

// While history is replayed, one edge with no time would bring the clock up to today.
absl::Status WindowClock::CheckAgainstEventClock(const EdgeBatch& batch, int64_t clock) {
  const std::span<const int64_t> times = batch.times();
  clock = batch.deletes_all() ? 0 : std::max<int64_t>(clock, latest_);
  if (!times.empty()) clock = std::max(clock, std::ranges::max(times));
  const bool lacks_a_time =
      times.size() < batch.insertions() || std::ranges::count(times, kNoTime) > 0;
  if (lacks_a_time && clock > 0 &&
      batch.arrival() - clock > options_.window.seconds + kSecondsInADay) {
    return absl::FailedPreconditionError(fmt::format(
        "an edge has no time, and its arrival would expire the whole graph, whose event clock "
        "stands at {}; give it a time",
        TextOfTime(clock)));
  }
  latest_ = lacks_a_time ? std::max(clock, batch.arrival()) : clock;
  return absl::OkStatus();
}

bool WindowClock::IsChangeDue() const {
  return Engine::Of(*graph_).window().window != options_.window;
}

// The event clock is not the default, so it takes only a forgotten flag to come to this.
absl::Status WindowClock::CheckChange() const {
  const WindowState state = Engine::Of(*graph_).window();
  const bool to_wall_clock = state.window.seconds > 0 && options_.window.seconds > 0 &&
                             state.window.clock == Window::Clock::kEvent &&
                             options_.window.clock == Window::Clock::kWall;
  if (!to_wall_clock || WindowState{options_.window}.HorizonAt(options_.now()) <= state.clock ||
      graph_->Stats().vertices == 0) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(fmt::format(
      "the stored graph has an event clock that stands at {}, so the time of day would expire all "
      "of it; pass --clock event, and run twohop clear if you do want to start afresh",
      TextOfTime(state.clock)));
}

bool WindowClock::IsTickDue() const {
  const WindowState state = Engine::Of(*graph_).window();
  return state.window.seconds > 0 && state.window.clock == Window::Clock::kWall &&
         state.HorizonAt(std::min(options_.now(), kLatestTime)) > state.horizon;
}

}  // namespace twohop
