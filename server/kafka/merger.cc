#include "server/kafka/merger.h"

#include <algorithm>
#include <tuple>

namespace twohop {
namespace {

// An absurd timestamp counts as this, which leaves room for the barriers that must exceed it.
constexpr int64_t kMaxTimestamp = int64_t{1} << 60;

uint64_t HeldBytes(const TopicMessage& message) { return sizeof(TopicMessage) + message.bytes; }

auto RankOf(const TopicMessage& change) {
  return std::tuple(change.AwaitsBarriers(), change.clock, change.timestamp, change.partition);
}

}  // namespace

Merger::Merger(const TopicPosition& start, uint64_t read_ahead_bytes)
    : read_ahead_bytes_(read_ahead_bytes), queues_(start.partitions.size()) {
  for (size_t i = 0; i < queues_.size(); ++i) {
    queues_[i].end = start.partitions[i].next;
    queues_[i].clock = start.partitions[i].clock;
    barrier_clock_ = std::max(barrier_clock_, queues_[i].clock);
  }
}

void Merger::Add(TopicMessage message) {
  Queue& queue = queues_[message.partition];
  if (message.offset < queue.end) return;
  queue.end = message.offset + 1;
  // A barrier's own timestamp is left out, so that a daemon that only reads never moves the clocks
  // past those of the producers.
  const auto* barrier = std::get_if<Barrier>(&message.content);
  const int64_t time = barrier != nullptr ? std::min(barrier->clock, 2 * kMaxTimestamp)
                                          : std::min(message.timestamp, kMaxTimestamp);
  message.clock = queue.clock = std::max(queue.clock, time);
  barrier_clock_ = std::max(barrier_clock_, message.clock + (message.IsChange() ? 1 : 0));
  queue.bytes += HeldBytes(message);
  queue.messages.push_back(std::move(message));
}

std::optional<TopicMessage> Merger::Take() {
  for (const Queue& queue : queues_) {
    if (!queue.messages.empty() && NeedsNoOrder(queue.messages.front()))
      return Pop(queue.messages.front().partition);
  }
  const TopicMessage* first = Waiting();
  if (first == nullptr) return std::nullopt;
  for (int partition = 0; partition < std::ssize(queues_); ++partition) {
    if (MayPrecede(partition, *first)) return std::nullopt;
  }
  return Pop(first->partition);
}

const TopicMessage* Merger::Waiting() const {
  const TopicMessage* first = nullptr;
  for (const Queue& queue : queues_) {
    if (queue.messages.empty() || !queue.messages.front().IsChange()) continue;
    const TopicMessage& front = queue.messages.front();
    if (first == nullptr || RankOf(front) < RankOf(*first)) first = &front;
  }
  return first;
}

std::vector<int> Merger::Awaited(const TopicMessage& waiting) const {
  std::vector<int> awaited;
  for (int partition = 0; partition < std::ssize(queues_); ++partition) {
    // What is behind a barrier waits for topic partition 0.
    if (MayPrecede(partition, waiting))
      awaited.push_back(queues_[partition].messages.empty() ? partition : 0);
  }
  return awaited;
}

// A barrier stays at the front of its queue until topic partition 0 has passed its offset.
bool Merger::NeedsNoOrder(const TopicMessage& front) const {
  const auto* barrier = std::get_if<Barrier>(&front.content);
  if (barrier == nullptr || front.partition == 0) return !front.IsChange();
  const Queue& zero = queues_[0];
  return barrier->offset < (zero.messages.empty() ? zero.end : zero.messages.front().offset);
}

// Whether a topic partition may yet show a change that precedes `change`, the first of those known.
bool Merger::MayPrecede(int partition, const TopicMessage& change) const {
  const Queue& queue = queues_[partition];
  if (queue.messages.empty()) return change.AwaitsBarriers() || queue.clock <= change.clock;
  // Unless it is known which change is next in topic partition 0, a barrier may give way any time.
  const TopicMessage& front = queue.messages.front();
  return !front.IsChange() && queues_[0].messages.empty() && front.clock <= change.clock;
}

TopicMessage Merger::Pop(int partition) {
  Queue& queue = queues_[partition];
  TopicMessage message = std::move(queue.messages.front());
  queue.messages.pop_front();
  queue.bytes -= HeldBytes(message);
  return message;
}

}  // namespace twohop
