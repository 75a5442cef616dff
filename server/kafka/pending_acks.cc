#include "server/kafka/pending_acks.h"

namespace twohop {

uint64_t PendingAcks::Add(size_t messages, AckCallback done) {
  const MutexLock lock(mutex_);
  batches_.push_back({messages, std::move(done)});
  return first_id_ + batches_.size() - 1;
}

bool PendingAcks::IsPending(uint64_t batch_id) const {
  const MutexLock lock(mutex_);
  return batch_id >= first_id_;
}

void PendingAcks::OnApplied(uint64_t batch_id, const Acknowledgement& applied) {
  const MutexLock lock(mutex_);
  if (batch_id < first_id_ || batch_id - first_id_ >= batches_.size()) return;
  Batch& batch = batches_[batch_id - first_id_];
  if (batch.messages_left == 0) return;
  --batch.messages_left;
  batch.counts += applied.counts;
  for (; !batches_.empty() && batches_[0].messages_left == 0; batches_.pop_front(), ++first_id_)
    batches_[0].done(Acknowledgement{applied.position, batches_[0].counts});
  changed_.notify_all();
}

void PendingAcks::FailAll(const absl::Status& status) {
  const MutexLock lock(mutex_);
  for (; !batches_.empty(); batches_.pop_front(), ++first_id_) batches_[0].done(status);
  changed_.notify_all();
}

void PendingAcks::WaitUntilEmpty(std::chrono::milliseconds timeout) {
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  MutexLock lock(mutex_);
  while (!batches_.empty() && lock.WaitUntil(changed_, deadline)) continue;
}

}  // namespace twohop
