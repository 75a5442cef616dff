#pragma once

#include <chrono>
#include <cstddef>
#include <map>

#include <absl/status/status.h>
#include <grpcpp/server_context.h>

#include "common/mutex.h"

namespace twohop {

// Limits the number of open streams. When all slots are taken, a new stream cancels and replaces
// one that has been idle for `idle_after`, so that silent clients cannot keep others out.
// Thread-safe.
class StreamSlots {
 public:
  // Errors name the limit's flag as --max-KIND.
  StreamSlots(const char* kind, size_t limit, std::chrono::seconds idle_after)
      : kind_(kind), limit_(limit), idle_after_(idle_after) {}

  // `stream` must live until it has been released.
  absl::Status Acquire(grpc::ServerContext& stream);
  void Release(grpc::ServerContext& stream);
  void NoteActivity(grpc::ServerContext& stream);

  size_t size() const;

 private:
  const char* kind_;
  const size_t limit_;
  const std::chrono::seconds idle_after_;
  mutable Mutex mutex_;
  std::map<grpc::ServerContext*, std::chrono::steady_clock::time_point> last_active_
      ABSL_GUARDED_BY(mutex_);
};

}  // namespace twohop
