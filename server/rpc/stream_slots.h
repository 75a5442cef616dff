#pragma once

#include <chrono>
#include <cstddef>
#include <map>
#include <mutex>

#include <absl/status/status.h>
#include <grpcpp/server_context.h>

namespace twohop {

// Bounds the open streams. So that silent clients cannot keep others out, a new stream takes the
// slot of one that has been idle for long enough, which is cancelled. Thread-safe.
class StreamSlots {
 public:
  // The limit is the flag --max-KIND.
  StreamSlots(const char* kind, size_t most, std::chrono::seconds idle_after)
      : kind_(kind), most_(most), idle_after_(idle_after) {}

  // `stream` must live until it has been released.
  absl::Status Acquire(grpc::ServerContext& stream);
  void Release(grpc::ServerContext& stream);
  void NoteActivity(grpc::ServerContext& stream);

  size_t size() const;

 private:
  const char* kind_;
  const size_t most_;
  const std::chrono::seconds idle_after_;
  mutable std::mutex mutex_;
  std::map<grpc::ServerContext*, std::chrono::steady_clock::time_point> last_active_;
};

}  // namespace twohop
