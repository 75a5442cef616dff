// How snapshots and the log hold a window's settings: 4 bytes for its length in seconds, which is 0
// for none, 4 for its step, and 1 for its clock, which is 0 for `wall` and 1 for `event`.

#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "common/bytes.h"
#include "twohop/window.h"

namespace twohop {

inline void PutWindow(const Window& window, std::string& out) {
  Put(window.seconds, out);
  Put(window.step, out);
  Put(static_cast<uint8_t>(window.clock), out);
}

inline int64_t TakeTime(ByteReader& fields) {
  return std::min<int64_t>(fields.Get<uint32_t>(), kLatestTime);
}

// Returns nothing if the fields make no window.
inline std::optional<Window> TakeWindow(ByteReader& fields) {
  const auto seconds = fields.Get<uint32_t>();
  const auto step = fields.Get<uint32_t>();
  const auto clock = fields.Get<uint8_t>();
  if (step == 0 || clock > static_cast<uint8_t>(Window::Clock::kEvent)) return std::nullopt;
  return Window{seconds, step, static_cast<Window::Clock>(clock)};
}

}  // namespace twohop
