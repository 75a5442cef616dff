#include "server/rpc/read_pacer.h"

#include <chrono>

namespace twohop {

void ReadPacer::Add(uint64_t expected_bytes, Start start) {
  waiting_.emplace_back(expected_bytes, std::move(start));
  StartWhatFits();
}

void ReadPacer::OnRead(const Ticket& ticket) {
  ++reads_;
  if (ticket.epoch == epoch_) expected_bytes_ -= ticket.bytes;
  StartWhatFits();
}

// If no read ends for a while, those that are pending belong to idle streams. A new epoch forgets
// them, so that they keep nobody waiting.
void ReadPacer::StartWhatFits() {
  constexpr std::chrono::milliseconds kIdleStreamsAfter(50);
  while (!waiting_.empty() &&
         (expected_bytes_ == 0 || expected_bytes_ + waiting_.front().first <= capacity_)) {
    const auto [bytes, start] = std::move(waiting_.front());
    waiting_.pop_front();
    if (start({bytes, epoch_})) expected_bytes_ += bytes;
  }
  if (waiting_.empty() || std::exchange(alarm_is_set_, true)) return;
  alarm_.Set(queue_, std::chrono::system_clock::now() + kIdleStreamsAfter,
             thread_->Tag([self = shared_from_this(), reads = reads_](bool /*ok*/) {
               self->alarm_is_set_ = false;
               if (self->reads_ == reads) {
                 ++self->epoch_;
                 self->expected_bytes_ = 0;
               }
               self->StartWhatFits();
             }));
}

}  // namespace twohop
