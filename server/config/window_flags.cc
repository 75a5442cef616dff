#include "server/config/window_flags.h"

#include <fmt/core.h>

#include "common/durations.h"

namespace twohop {
namespace {

absl::StatusOr<Window::Clock> ParseClock(std::string_view text) {
  if (text == "wall") return Window::Clock::kWall;
  if (text == "event") return Window::Clock::kEvent;
  return absl::InvalidArgumentError(fmt::format("expected wall or event, not '{}'", text));
}

absl::StatusOr<uint32_t> ParseWindow(std::string_view text) {
  if (text == "none") return 0;
  return ParseDuration(text);
}

}  // namespace

void DeclareWindow(Flags& flags, WindowFlags& window) {
  flags.Group("Window");
  flags.Add("--window", "DURATION", "", window.seconds,
            "Keep only the edges seen in this time, such as 30d; none ends a stored window",
            ParseWindow);
  flags.Add("--window-step", "DURATION", "", window.step,
            "How far the horizon moves at a time; a hundredth by default", ParseDuration);
  flags.Add("--clock", "wall|event", "wall", window.clock,
            "What moves it: the time of day, or the latest edge", ParseClock);
}

}  // namespace twohop
