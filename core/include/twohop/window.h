#pragma once

#include <cstdint>

namespace twohop {

// A time is a whole number of seconds since 1970, in UTC.
inline constexpr int64_t kNoTime = INT64_MIN;
inline constexpr int64_t kLatestTime = UINT32_MAX - 1;  // In the year 2106.

// Which edges a graph keeps. Each edge has the latest time at which it was seen, and expires once
// that is before the horizon: the clock less `seconds`, rounded down to a multiple of `step`. A
// vertex goes with its last edge or self-loop, even if that one is deleted.
struct Window {
  enum class Clock : uint8_t {
    kWall,   // The latest tick.
    kEvent,  // The latest time of any edge, or its arrival if that is earlier.
  };

  uint32_t seconds = 0;  // 0 means no window: the graph keeps every edge, and no times.
  uint32_t step = 1;
  Clock clock = Clock::kWall;

  bool operator==(const Window&) const = default;
};

// Where a window stands. Neither time ever goes back, unless the whole graph is deleted.
struct WindowState {
  // The horizon that goes with a time of the clock.
  int64_t HorizonAt(int64_t time) const {
    const int64_t rounded = (time - window.seconds) / window.step * window.step;
    return rounded > horizon ? rounded : horizon;
  }

  Window window;
  int64_t clock = 0;
  int64_t horizon = 0;

  bool operator==(const WindowState&) const = default;
};

}  // namespace twohop
