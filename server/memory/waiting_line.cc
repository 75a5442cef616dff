#include "server/memory/waiting_line.h"

#include "common/busy.h"

namespace twohop {

absl::StatusOr<WaitingLine::Place> WaitingLine::Join(uint64_t weight,
                                                     const CancelCheck& cancelled) {
  // Only the first in line has the capacity to watch. The rest poll for cancellation alone.
  constexpr std::chrono::milliseconds kFirstPollsEvery(10);
  constexpr std::chrono::milliseconds kOthersPollEvery(100);
  const Clock::time_point give_up = Clock::now() + options_.patience;
  uint64_t capacity = options_.capacity();
  Place place;  // It takes the lock when it is destroyed, and so must outlive `lock`.
  MutexLock lock(mutex_);
  const auto entry = waiting_.emplace(waiting_.end());
  entry->line = this;
  entry->self = entry;
  place.reset(&*entry);
  for (bool polled = false; entry != waiting_.begin() || !HasRoom(weight, capacity);
       polled = true) {
    const auto pause = entry == waiting_.begin() ? kFirstPollsEvery : kOthersPollEvery;
    if (polled) lock.WaitUntil(entry->woken, Clock::now() + pause);
    lock.Unlock();
    if (cancelled()) return absl::CancelledError("the call was cancelled");
    if (Clock::now() >= give_up) return BusyError("too many calls wait for memory (--max-memory)");
    capacity = options_.capacity();
    lock.Lock();
  }
  entry->weight = weight;
  entry->counts_until = Clock::now() + options_.guesses_last;
  entry->waiting = false;
  ahead_.splice(ahead_.end(), waiting_, entry);
  WakeFirst();
  return place;
}

void WaitingLine::Confirm(const Place& place, uint64_t weight) {
  if (place == nullptr) return;
  WaitingLine& line = *place->line;
  const MutexLock lock(line.mutex_);
  place->weight = weight;
  place->counts_until = Clock::time_point::max();
  line.WakeFirst();
}

void WaitingLine::Leave::operator()(Entry* entry) const {
  WaitingLine& line = *entry->line;
  const MutexLock lock(line.mutex_);
  (entry->waiting ? line.waiting_ : line.ahead_).erase(entry->self);
  line.WakeFirst();
}

bool WaitingLine::HasRoom(uint64_t weight, uint64_t capacity) const {
  const Clock::time_point now = Clock::now();
  uint64_t taken = 0;
  for (const Entry& entry : ahead_) taken += now < entry.counts_until ? entry.weight : 0;
  return taken == 0 || taken + weight <= capacity;
}

void WaitingLine::WakeFirst() {
  if (!waiting_.empty()) waiting_.front().woken.notify_one();
}

}  // namespace twohop
