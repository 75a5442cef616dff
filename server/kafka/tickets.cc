#include "server/kafka/tickets.h"

namespace twohop {

uint64_t Tickets::Issue(size_t messages, WritePath::Done done) {
  const std::lock_guard lock(mutex_);
  open_.push_back({messages, std::move(done)});
  return first_ + open_.size() - 1;
}

bool Tickets::IsOpen(uint64_t ticket) const {
  const std::lock_guard lock(mutex_);
  return ticket >= first_;
}

void Tickets::Redeem(uint64_t ticket, const EdgeCounts& counts) {
  const std::lock_guard lock(mutex_);
  if (ticket < first_ || ticket - first_ >= open_.size()) return;
  Ticket& redeemed = open_[ticket - first_];
  if (redeemed.messages_left == 0) return;
  --redeemed.messages_left;
  redeemed.counts += counts;
  for (; !open_.empty() && open_.front().messages_left == 0; open_.pop_front(), ++first_) {
    open_.front().done(Acknowledgement{graph_->position(), open_.front().counts});
  }
  changed_.notify_all();
}

void Tickets::FailAll(const absl::Status& status) {
  const std::lock_guard lock(mutex_);
  for (; !open_.empty(); open_.pop_front(), ++first_) open_.front().done(status);
  changed_.notify_all();
}

void Tickets::AwaitNone(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, patience, [this] { return open_.empty(); });
}

}  // namespace twohop
