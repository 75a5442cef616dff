#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <memory>
#include <thread>

#include <absl/status/status.h>

#include "client/library/connection.h"
#include "common/mutex.h"
#include "twohop/ingester.h"

namespace twohop {

// The thread behind an Ingester. It holds each batch until that is acknowledged, and opens a new
// stream whenever one breaks. Destroying it cancels the stream.
class Sender {
 public:
  // `replica` is the index of the daemon that gave `stats`. The first stream goes to it.
  Sender(std::shared_ptr<const Connection> connection, size_t replica,
         const v1::StatsResponse& stats, const IngestOptions& options);

  // Queues the batch, and first waits if 32 are already unacknowledged.
  absl::Status Send(v1::IngestRequest request);
  absl::Status Finish();
  // Call after Finish.
  absl::Status Settle();

  absl::Status status() const;
  IngestTotals totals() const;

 private:
  using Stream = grpc::ClientReaderWriter<v1::IngestRequest, v1::IngestResponse>;

  void Run(const std::stop_token& stop);
  // Returns OK only once everything is acknowledged and no more will come.
  absl::Status RunStream();
  void Exchange(Stream& stream);
  // Polls until `give_up` for a daemon that answers, and checks that it has lost nothing.
  absl::Status AwaitDaemon(absl::Status failure, std::chrono::steady_clock::time_point give_up);
  absl::Status CheckNothingLost();

  const std::shared_ptr<const Connection> connection_;
  const IngestOptions options_;
  // Only the thread uses these until it ends. It sends only to the replica that it last checked.
  const Connection::Replica* replica_;
  uint64_t graph_id_;
  std::stop_token stop_;
  Backoff backoff_;

  mutable Mutex mutex_;
  std::condition_variable changed_;
  std::deque<v1::IngestRequest> unacknowledged_ ABSL_GUARDED_BY(mutex_);
  size_t unacknowledged_bytes_ ABSL_GUARDED_BY(mutex_) = 0;
  IngestTotals totals_ ABSL_GUARDED_BY(mutex_);
  absl::Status status_ ABSL_GUARDED_BY(mutex_);
  bool finishing_ ABSL_GUARDED_BY(mutex_) = false;

  std::jthread thread_;
};

}  // namespace twohop
