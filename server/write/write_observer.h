#pragma once

#include <chrono>
#include <cstdint>

namespace twohop {

// Receives the write path's timings, from several threads. The daemon turns them into metrics.
class WriteObserver {
 public:
  using Seconds = std::chrono::duration<double>;

  virtual ~WriteObserver() = default;
  virtual void OnLogged(uint64_t /*bytes*/, Seconds /*took*/) {}
  virtual void OnAcknowledged(Seconds /*since_submitted*/) {}
  virtual void OnSnapshot(bool /*saved*/, Seconds /*took*/) {}
};

}  // namespace twohop
