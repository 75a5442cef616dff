#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>

#include "client/library/connection.h"

namespace twohop {

// The thread behind Client::Watch. It reads as fast as rankings come and keeps only the newest, so
// none go stale in gRPC's buffers. Once it has had one, it opens a new stream whenever one breaks.
class Watcher {
 public:
  // `connection` outlives the watcher.
  Watcher(const Connection& connection, v1::WatchRequest request);
  ~Watcher();

  // Waits for a ranking that has not been taken yet.
  absl::StatusOr<v1::WatchResponse> TakeNewest();

 private:
  void Run();
  // Counts the rankings that come in `received`.
  absl::Status RunStream(const Connection::Replica& replica, uint64_t& received);

  const Connection* connection_;
  const v1::WatchRequest request_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::optional<v1::WatchResponse> newest_;
  absl::Status status_;
  bool abandoned_ = false;
  std::unique_ptr<grpc::ClientContext> context_;  // Of the current stream.
  std::jthread thread_;
};

}  // namespace twohop
