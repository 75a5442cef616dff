#pragma once

#include <atomic>

#include "server/rpc/generic_call.h"

namespace twohop {

// The standard health service, which needs no token. gRPC's own starts threads that compete with
// the EventLoop for the sockets, so that every other call must wait for one more thread to wake.
// Thread-safe.
class HealthService {
 public:
  static constexpr std::string_view kCheckPath = "/grpc.health.v1.Health/Check";
  static constexpr std::string_view kWatchPath = "/grpc.health.v1.Health/Watch";

  // "twohop.v1.GraphService" follows `reads`. The whole server needs both. They start as false.
  void Set(bool reads, bool writes) {
    reads_ = reads;
    reads_and_writes_ = reads && writes;
  }

  // Serves a call of either path.
  Coroutine Serve(std::shared_ptr<GenericCall> call) const;

 private:
  enum State : uint8_t { kServing = 1, kNotServing = 2, kServiceUnknown = 3 };

  State StateOf(std::string_view service) const;

  std::atomic<bool> reads_ = false;
  std::atomic<bool> reads_and_writes_ = false;
};

}  // namespace twohop
