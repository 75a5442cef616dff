#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <thread>

#include <absl/status/status.h>

#include "client/library/connection.h"
#include "twohop/ingester.h"

namespace twohop {

// The thread behind an Ingester. It holds each batch until that is acknowledged, and opens a new
// stream whenever one breaks.
class Sender {
 public:
  // `stats` came from that replica.
  Sender(std::shared_ptr<const Connection> connection, size_t replica,
         const v1::StatsResponse& stats);
  // Cancels the stream if it is still open.
  ~Sender();

  // Waits for room in the window.
  absl::Status Send(v1::IngestRequest request);
  absl::Status Finish();
  // Call after Finish.
  absl::Status Settle();

  absl::Status status() const;
  IngestTotals totals() const;

 private:
  using Stream = grpc::ClientReaderWriter<v1::IngestRequest, v1::IngestResponse>;

  void Run();
  // Returns OK only once everything is acknowledged and no more will come.
  absl::Status RunStream();
  void Exchange(Stream& stream);
  // Retries, until `give_up`, for a daemon that still has all that it acknowledged.
  absl::Status AwaitDaemon(absl::Status failure, std::chrono::steady_clock::time_point give_up);
  absl::Status CheckNothingLost();

  const std::shared_ptr<const Connection> connection_;
  // The thread's, until it ends. It writes only to the daemon whose graph it last checked.
  const Connection::Replica* replica_;
  uint64_t graph_id_;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<v1::IngestRequest> unacknowledged_;
  IngestTotals totals_;
  absl::Status status_;
  bool finishing_ = false;
  bool abandoned_ = false;
  std::unique_ptr<grpc::ClientContext> context_;  // Of the current stream.

  std::thread thread_;
};

}  // namespace twohop
