#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "server/kafka/topic_message.h"

namespace twohop {

// Orders the messages of the topic partitions, so that every replica ends with the same graph
// however the messages arrive.
//
// Insertions commute, so all that matters is which of them precede each deletion. All deletions are
// in topic partition 0. In each other one, the insertions that precede the deletion at offset 7 are
// those before the first barrier that names 7 or more. Any daemon may write a barrier for a
// committed offset, and a spare one changes nothing, so a writer that dies blocks nobody.
class Merger {
 public:
  // `next` is the offset at which topic partition 0 resumes.
  Merger(size_t partitions, int64_t next) : fronts_(partitions), next_(next) {}

  // The next message of a topic partition. The caller fills it in whenever it is empty.
  std::optional<TopicMessage>& front(int partition) { return fronts_[partition]; }

  // Removes and returns that message, unless there is none or it must wait for another.
  std::optional<TopicMessage> Take(int partition) {
    std::optional<TopicMessage>& front = fronts_[partition];
    if (!front || IsAtBarrier(partition)) return std::nullopt;
    if (partition == 0 && !MissingBarriers().empty()) return std::nullopt;
    if (partition == 0) next_ = std::max(next_, front->offset + 1);
    return std::exchange(front, std::nullopt);
  }

  // If a deletion is next, returns the topic partitions that have not reached its barrier.
  std::vector<int> MissingBarriers() const {
    std::vector<int> partitions;
    if (!fronts_[0] || !fronts_[0]->Deletes()) return partitions;
    for (int partition = 1; partition < std::ssize(fronts_); ++partition) {
      if (!IsAtBarrier(partition)) partitions.push_back(partition);
    }
    return partitions;
  }

 private:
  // Whether the next message is a barrier that topic partition 0 has not passed yet.
  bool IsAtBarrier(int partition) const {
    if (partition == 0 || !fronts_[partition]) return false;
    const auto* barrier = std::get_if<Barrier>(&fronts_[partition]->content);
    return barrier != nullptr && barrier->offset >= (fronts_[0] ? fronts_[0]->offset : next_);
  }

  std::vector<std::optional<TopicMessage>> fronts_;
  int64_t next_;
};

}  // namespace twohop
