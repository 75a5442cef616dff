#include "server/kafka/topic_progress.h"

#include <algorithm>

namespace twohop {
namespace {

uint64_t MessagesBetween(const TopicPosition& position, std::span<const int64_t> offsets) {
  uint64_t messages = 0;
  for (size_t i = 0; i < offsets.size(); ++i) {
    const int64_t next = i < position.partitions.size() ? position.partitions[i].next : 0;
    messages += std::max(offsets[i], next) - next;
  }
  return messages;
}

}  // namespace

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
  while (MessagesBetween(position_, offsets) > 0 && lock.WaitUntil(moved_, deadline)) continue;
  return MessagesBetween(position_, offsets) == 0;
}

TopicProgress::Lag TopicProgress::MeasureLag(absl::StatusOr<std::vector<int64_t>> ends,
                                             std::chrono::steady_clock::time_point now) {
  constexpr size_t kMaxSamples = 4096;  // Beyond this, the newest sample is overwritten.
  const MutexLock lock(mutex_);
  if (ends.ok()) {
    if (backlog_ends_.empty()) backlog_ends_ = *ends;
    if (unreached_.size() < kMaxSamples) unreached_.push_back({now});
    unreached_.back().ends = *std::move(ends);
  }
  while (!unreached_.empty() && MessagesBetween(position_, unreached_[0].ends) == 0)
    unreached_.pop_front();
  if (unreached_.empty()) return {};
  const Lag lag{MessagesBetween(position_, unreached_.back().ends),
                std::chrono::duration<double>(now - unreached_[0].time).count()};
  if (lag.seconds >= 1) backlog_ends_ = unreached_.back().ends;
  return lag;
}

void TopicProgress::NoteCounts(int64_t offset, const EdgeCounts& counts) {
  const MutexLock lock(mutex_);
  if (counts_.size() == kCountsKept) counts_.pop_front();
  counts_.emplace_back(offset, counts);
}

std::optional<EdgeCounts> TopicProgress::CountsOf(int64_t offset) const {
  const MutexLock lock(mutex_);
  const auto found =
      std::ranges::lower_bound(counts_, offset, {}, &std::pair<int64_t, EdgeCounts>::first);
  if (found == counts_.end() || found->first != offset) return std::nullopt;
  return found->second;
}

uint64_t TopicProgress::BacklogAfter(const TopicPosition& position) const {
  const MutexLock lock(mutex_);
  return MessagesBetween(position, backlog_ends_);
}

}  // namespace twohop
