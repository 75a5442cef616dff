#pragma once

#include <chrono>
#include <thread>

#include <absl/functional/function_ref.h>

namespace twohop {

// A check for cancellation that never cancels.
inline bool Never() { return false; }

// Polls until `holds` does. The limit only ends a test that would hang: it measures nothing.
inline bool Eventually(absl::FunctionRef<bool()> holds) {
  const auto give_up = std::chrono::steady_clock::now() + std::chrono::seconds(60);
  while (!holds()) {
    if (std::chrono::steady_clock::now() > give_up) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

}  // namespace twohop
