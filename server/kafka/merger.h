#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "server/kafka/topic_message.h"

namespace twohop {

// Decides the order in which the messages of a topic's partitions are applied, such that every
// daemon ends with the same graph however they arrive.
//
// Insertions commute, so all that matters is which of them come before each deletion. Deletions are
// in partition 0. In every other partition, the insertions before a deletion are those before the
// first fence that names its offset or a later one. Anybody may write a fence for an offset that is
// committed, and a needless one changes nothing, so a writer that dies leaves nothing stuck.
class Merger {
 public:
  // `next` is the offset that partition 0 goes on from.
  Merger(size_t partitions, int64_t next) : heads_(partitions), next_(next) {}

  // The partition's next message, which the caller fills in while there is none.
  std::optional<TopicMessage>& head(int partition) { return heads_[partition]; }

  // Gives that message, if there is one and its turn has come.
  std::optional<TopicMessage> Take(int partition) {
    std::optional<TopicMessage>& head = heads_[partition];
    if (!head || IsHeld(partition)) return std::nullopt;
    if (partition == 0 && head->Deletes() && !Unfenced().empty()) return std::nullopt;
    if (partition == 0) next_ = std::max(next_, head->offset + 1);
    return std::exchange(head, std::nullopt);
  }

  // The partitions whose fence a deletion is waiting for, if one is.
  std::vector<int> Unfenced() const {
    std::vector<int> partitions;
    if (!heads_[0] || !heads_[0]->Deletes()) return partitions;
    for (int partition = 1; partition < std::ssize(heads_); ++partition) {
      if (!IsHeld(partition)) partitions.push_back(partition);
    }
    return partitions;
  }

 private:
  bool IsHeld(int partition) const {
    const Fence* fence = partition > 0 && heads_[partition]
                             ? std::get_if<Fence>(&heads_[partition]->content)
                             : nullptr;
    return fence != nullptr && fence->offset >= (heads_[0] ? heads_[0]->offset : next_);
  }

  std::vector<std::optional<TopicMessage>> heads_;
  int64_t next_;
};

}  // namespace twohop
