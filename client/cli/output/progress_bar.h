#pragma once

#include <chrono>
#include <cstdint>

namespace twohop {

// One line of stderr that is drawn over and over. It does nothing unless stderr is a terminal.
class ProgressBar {
 public:
  ProgressBar();
  ~ProgressBar() { Clear(); }

  // `total_bytes` is 0 if unknown. Draws at most ten times a second.
  void Show(uint64_t bytes, uint64_t total_bytes, uint64_t edges);
  // Call before printing anything else.
  void Clear();

 private:
  bool on_terminal_;
  bool shown_ = false;
  std::chrono::steady_clock::time_point next_drawing_;
};

}  // namespace twohop
