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
  uint64_t Add(size_t messages, AckCallback done, std::shared_ptr<RowObserver> observer = nullptr) {
    const MutexLock lock(mutex_);
    batches_.push_back({messages, std::move(done), std::move(observer)});
    return first_id_ + batches_.size() - 1;
  }

  bool IsPending(uint64_t batch_id) const {
    const MutexLock lock(mutex_);
    return batch_id >= first_id_;
  }

  // The BatchHeader::observer of a batch, which does not go through the topic.
  std::shared_ptr<RowObserver> ObserverOf(uint64_t batch_id) const {
    const MutexLock lock(mutex_);
    const bool is_known = batch_id >= first_id_ && batch_id - first_id_ < batches_.size();
    return is_known ? batches_[batch_id - first_id_].observer : nullptr;
  }

  bool empty() const {
    const MutexLock lock(mutex_);
    return batches_.empty();
  }

  // Records that one message of a batch has been applied. A batch that has failed is ignored.
  void OnApplied(uint64_t batch_id, const Acknowledgement& applied) {
    const MutexLock lock(mutex_);
    if (batch_id < first_id_ || batch_id - first_id_ >= batches_.size()) return;
    Batch& batch = batches_[batch_id - first_id_];
    if (batch.messages_left == 0) return;
    --batch.messages_left;
    batch.counts += applied.counts;
    batch.offsets.insert(batch.offsets.end(), applied.offsets.begin(), applied.offsets.end());
    for (; !batches_.empty() && batches_[0].messages_left == 0; batches_.pop_front(), ++first_id_)
      batches_[0].done(Acknowledgement{applied.position, batches_[0].counts, batches_[0].offsets,
                                       applied.expired_so_far});
    changed_.notify_all();
  }

  void FailAll(const absl::Status& status) {
    const MutexLock lock(mutex_);
    for (; !batches_.empty(); batches_.pop_front(), ++first_id_) batches_[0].done(status);
    changed_.notify_all();
  }

  void WaitUntilEmpty(std::chrono::milliseconds timeout) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    MutexLock lock(mutex_);
    while (!batches_.empty() && lock.WaitUntil(changed_, deadline)) continue;
  }

 private:
  struct Batch {
    size_t messages_left;
    AckCallback done;
    std::shared_ptr<RowObserver> observer;
    EdgeCounts counts;
    std::vector<int64_t> offsets;
  };

  mutable Mutex mutex_;
  std::condition_variable changed_;
  std::deque<Batch> batches_ ABSL_GUARDED_BY(mutex_);
  uint64_t first_id_ ABSL_GUARDED_BY(mutex_) = 1;  // The id of batches_.front().
};

}  // namespace twohop
