#pragma once

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <string>

#include <fmt/core.h>

namespace twohop {

// One line of stderr that is drawn over and over. It does nothing unless stderr is a terminal.
class ProgressBar {
 public:
  ~ProgressBar() { Clear(); }

  // `total_bytes` is 0 if unknown. Draws at most ten times a second.
  void Show(uint64_t bytes, uint64_t total_bytes, uint64_t edges) {
    constexpr uint64_t kWidth = 30;
    const auto now = std::chrono::steady_clock::now();
    if (!on_terminal_ || now < next_drawing_) return;
    next_drawing_ = now + std::chrono::milliseconds(100);
    std::string bar;
    if (total_bytes > 0) {
      const uint64_t percent = std::min<uint64_t>(100 * bytes / total_bytes, 100);
      bar = fmt::format("[{:<{}}] {:>3}%  ", std::string(percent * kWidth / 100, '#'), kWidth,
                        percent);
    }
    fmt::print(stderr, "\r{}{} edges\x1b[K", bar, edges);
    shown_ = true;
  }

  // Call before printing anything else.
  void Clear() {
    if (shown_) std::fputs("\r\x1b[K", stderr);
    shown_ = false;
  }

 private:
  const bool on_terminal_ = isatty(STDERR_FILENO) == 1;
  bool shown_ = false;
  std::chrono::steady_clock::time_point next_drawing_;
};

}  // namespace twohop
