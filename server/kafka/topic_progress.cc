#include "server/kafka/topic_progress.h"

#include <algorithm>

namespace twohop {

void TopicProgress::MoveTo(TopicPosition position) {
  const MutexLock lock(mutex_);
  position_ = std::move(position);
  moved_.notify_all();
}

TopicPosition TopicProgress::position() const {
  const MutexLock lock(mutex_);
  return position_;
}

bool TopicProgress::WaitFor(std::span<const int64_t> offsets,
                            std::chrono::milliseconds timeout) const {
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  MutexLock lock(mutex_);
  while (MessagesBefore(offsets) > 0 && lock.WaitUntil(moved_, deadline)) continue;
  return MessagesBefore(offsets) == 0;
}

TopicProgress::Lag TopicProgress::MeasureLag(absl::StatusOr<std::vector<int64_t>> ends) {
  constexpr size_t kMaxSamples = 4096;  // Beyond this, the newest sample is overwritten.
  const auto now = std::chrono::steady_clock::now();
  const MutexLock lock(mutex_);
  if (ends.ok() && unreached_.size() < kMaxSamples) unreached_.push_back({now});
  if (ends.ok()) unreached_.back().ends = *std::move(ends);
  while (!unreached_.empty() && MessagesBefore(unreached_[0].ends) == 0) unreached_.pop_front();
  if (unreached_.empty()) return {};
  return {MessagesBefore(unreached_.back().ends),
          std::chrono::duration<double>(now - unreached_[0].time).count()};
}

uint64_t TopicProgress::MessagesBefore(std::span<const int64_t> offsets) const {
  uint64_t messages = 0;
  for (size_t i = 0; i < offsets.size(); ++i) {
    const int64_t next = i < position_.partitions.size() ? position_.partitions[i].next : 0;
    messages += std::max(offsets[i], next) - next;
  }
  return messages;
}

}  // namespace twohop
