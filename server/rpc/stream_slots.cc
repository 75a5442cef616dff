#include "server/rpc/stream_slots.h"

#include <algorithm>

#include <fmt/core.h>

namespace twohop {

absl::Status StreamSlots::Acquire(grpc::ServerContext& stream) {
  const MutexLock lock(mutex_);
  const auto now = std::chrono::steady_clock::now();
  if (last_active_.size() >= limit_) {
    const auto idlest =
        std::ranges::min_element(last_active_, {}, [](const auto& slot) { return slot.second; });
    if (now - idlest->second < idle_after_) {
      return absl::ResourceExhaustedError(
          fmt::format("the daemon has its limit of {0} open {1} (--max-{1})", limit_, kind_));
    }
    idlest->first->TryCancel();
    last_active_.erase(idlest);
  }
  last_active_[&stream] = now;
  return absl::OkStatus();
}

void StreamSlots::Release(grpc::ServerContext& stream) {
  const MutexLock lock(mutex_);
  last_active_.erase(&stream);
}

void StreamSlots::NoteActivity(grpc::ServerContext& stream) {
  const MutexLock lock(mutex_);
  const auto slot = last_active_.find(&stream);
  if (slot != last_active_.end()) slot->second = std::chrono::steady_clock::now();
}

size_t StreamSlots::size() const {
  const MutexLock lock(mutex_);
  return last_active_.size();
}

}  // namespace twohop
