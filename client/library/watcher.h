#pragma once

#include <condition_variable>
#include <optional>
#include <thread>

#include "client/library/connection.h"
#include "common/mutex.h"

namespace twohop {

// The thread behind Client::Watch. It reads as fast as rankings come and keeps only the newest, so
// old ones do not pile up in gRPC's buffers. After its first ranking, it reopens a broken stream.
class Watcher {
 public:
  // `connection` must outlive the watcher.
  Watcher(const Connection& connection, v1::WatchRequest request);
  ~Watcher();

  // Waits for a ranking that has not been taken yet.
  absl::StatusOr<v1::WatchResponse> TakeNewest();

 private:
  void Run();
  // Reads one stream to its end, and adds the number of its rankings to `received`.
  absl::Status RunStream(const Connection::Replica& replica, uint64_t& received);

  const Connection* connection_;
  const v1::WatchRequest request_;

  Mutex mutex_;
  std::condition_variable changed_;
  std::optional<v1::WatchResponse> newest_ ABSL_GUARDED_BY(mutex_);
  absl::Status status_ ABSL_GUARDED_BY(mutex_);
  bool abandoned_ ABSL_GUARDED_BY(mutex_) = false;
  std::unique_ptr<grpc::ClientContext> context_ ABSL_GUARDED_BY(mutex_);  // Of the current stream.
  std::jthread thread_;
};

}  // namespace twohop
