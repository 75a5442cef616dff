#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <thread>

#include "server/kafka/merger.h"
#include "server/kafka/producer.h"
#include "server/kafka/topic_progress.h"
#include "server/kafka/topic_reader.h"
#include "server/write/admission.h"

namespace twohop {

// Reads the topic on a thread of its own, and posts its changes to the applier in the Merger's
// order. Thread-safe. It must outlive the tasks that it has posted.
class Consumer {
 public:
  // All of these outlive the consumer.
  struct Parts {
    const KafkaOptions* options;
    Applier* applier;
    Producer* producer;
    TopicProgress* progress;
    std::function<void(uint64_t bytes)> on_applied;  // Called on the applier's thread.
    std::function<void(const absl::Status&)> on_fatal;
  };

  // `reader` starts at the position of `parts.progress`.
  Consumer(Parts parts, AdmissionOptions admission, std::unique_ptr<TopicReader> reader);

  // Stops the thread and joins it.
  void Stop() { thread_ = {}; }
  // Nothing is read while the brokers are unreachable. The topic may be replaced meanwhile, so it
  // is opened and checked again afterwards.
  void SetReachable(bool reachable);

  // The error that has stopped it at the memory limit, or OK.
  absl::Status stall() const;
  uint64_t malformed_messages() const { return malformed_; }
  uint64_t queued_bytes() const { return admission_.queued_bytes(); }

 private:
  void Run(const std::stop_token& stop);
  absl::Status Consume();
  // Returns whether it made any progress in this topic partition.
  absl::StatusOr<bool> TakeSome(int partition, Merger& merger);
  absl::Status Take(int partition, TopicMessage message);
  // Posts `pending_` to the applier. `batch_id` is 0 unless this daemon sent the batch.
  absl::Status PostPending(uint64_t batch_id = 0);
  absl::Status Reserve(const Reservation& reservation);
  void SendMissingBarriers(Merger& merger);

  const Parts parts_;
  // It cannot share the WritePath's: a client's batch holds a reservation there until it has been
  // read back, so a full queue would block the reading that empties it.
  Admission admission_;
  std::atomic<bool> reachable_ = true;
  std::atomic<bool> must_reopen_ = false;
  std::atomic<uint64_t> malformed_ = 0;
  mutable Mutex mutex_;
  absl::Status stall_ ABSL_GUARDED_BY(mutex_);

  // Only the consumer's thread uses these.
  std::stop_token stop_;
  std::unique_ptr<TopicReader> reader_;
  TopicPosition position_;  // Just after the messages that have been taken.
  struct {
    EdgeBatch batch;
    uint64_t offsets = 0;
    uint64_t bytes = 0;
  } pending_;  // What has been taken but not posted.
  int64_t waiting_deletion_ = -1;
  std::chrono::steady_clock::time_point next_barriers_;
  std::jthread thread_;
};

}  // namespace twohop
