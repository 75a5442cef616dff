#include "server/write/window_change.h"

#include <algorithm>

#include <fmt/core.h>

#include "common/durations.h"
#include "core/engine/graph_reader.h"

namespace twohop {
namespace {

uint32_t UsualStepOf(uint32_t seconds) { return std::max<uint32_t>(seconds / 100, 1); }

int64_t HorizonUnder(const Window& window, WindowState state, int64_t now) {
  state.window = window;
  return state.HorizonAt(window.clock == Window::Clock::kWall ? std::max(now, state.clock)
                                                              : state.clock);
}

}  // namespace

absl::StatusOr<Window> WindowFlags::Over(const Window& stored) const {
  Window window{seconds.value_or(stored.seconds), 1, clock.value_or(stored.clock)};
  if (window.seconds == 0) {
    if (!step && !clock) return Window();
    return absl::InvalidArgumentError(step ? "--window-step needs --window"
                                           : "--clock needs --window");
  }
  // A step that was never chosen goes with the window's length.
  const bool keeps_step =
      stored.step != UsualStepOf(stored.seconds) && stored.step <= window.seconds;
  window.step = step.value_or(keeps_step ? stored.step : UsualStepOf(window.seconds));
  if (window.step <= window.seconds) return window;
  return absl::InvalidArgumentError("--window-step is longer than --window");
}

std::string FlagsOf(const Window& window) {
  if (window.seconds == 0) return "--window none";
  return fmt::format("--window {} --window-step {} --clock {}", TextOfDuration(window.seconds),
                     TextOfDuration(window.step),
                     window.clock == Window::Clock::kWall ? "wall" : "event");
}

absl::Status CheckNothingIsLost(const Graph& graph, const Window& window, int64_t now) {
  const GraphStats stats = graph.Stats();
  const WindowState& state = stats.window;
  if (state.window.seconds == 0) return absl::OkStatus();
  uint64_t lost = stats.edges;
  bool may_cost_edges = true;
  if (window.seconds > 0) {
    // Those that have expired while the daemon was down are not the change's doing.
    const int64_t anyway = HorizonUnder(state.window, state, now);
    const int64_t horizon = std::max(HorizonUnder(window, state, now), anyway);
    may_cost_edges = horizon > anyway;
    lost = GraphReader(graph).store().Sum([&](const ShardStore& shard) {
      return shard.times.CountBefore(horizon) - shard.times.CountBefore(anyway);
    });
  }
  // A graph partition cannot count what the others would lose.
  const bool is_whole = graph.options().partitions == 1;
  if (is_whole ? lost == 0 : !may_cost_edges) return absl::OkStatus();
  return absl::FailedPreconditionError(fmt::format(
      "the graph is stored with {}, and {} would {} {} of its {} edges{}. Leave those flags out to "
      "keep what is stored, or pass --allow-loss once",
      FlagsOf(state.window), FlagsOf(window), window.seconds > 0 ? "expire" : "forget the times of",
      lost, stats.edges, is_whole ? "" : " in this partition"));
}

}  // namespace twohop
