#pragma once

#include <condition_variable>
#include <deque>

#include "server/write/applier.h"

namespace twohop {

// The batches that this daemon has sent to the topic and not yet acknowledged. They may be read
// back in any order, but are acknowledged in the order in which they were sent. Thread-safe.
class PendingAcks {
 public:
  // Registers a batch that is sent as this many messages. Returns its id, which is never 0.
  uint64_t Add(size_t messages, AckCallback done);
  bool IsPending(uint64_t batch_id) const;
  // Records that one message of a batch has been applied. A batch that has failed is ignored.
  void OnApplied(uint64_t batch_id, const Acknowledgement& applied);
  void FailAll(const absl::Status& status);
  void WaitUntilEmpty(std::chrono::milliseconds timeout);

 private:
  struct Batch {
    size_t messages_left;
    AckCallback done;
    EdgeCounts counts;
  };

  mutable Mutex mutex_;
  std::condition_variable changed_;
  std::deque<Batch> batches_ ABSL_GUARDED_BY(mutex_);
  uint64_t first_id_ ABSL_GUARDED_BY(mutex_) = 1;  // The id of batches_.front().
};

}  // namespace twohop
