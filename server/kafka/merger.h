#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "server/kafka/topic_message.h"
#include "server/kafka/topic_position.h"

namespace twohop {

// Puts the changes of all topic partitions in one order, which depends only on what the topic
// holds. So every replica ends with the same graph, whenever it starts and however messages arrive.
//
// A message's *clock* is the highest timestamp in its topic partition so far. Changes are ordered
// by clock, then by their own timestamp, then by topic partition. Clocks never fall, so a change is
// certainly next once each other topic partition has shown a later change or a higher clock.
//
// An idle topic partition shows neither, so a daemon that waits for one writes a Barrier, which
// raises the clocks. Any daemon may do so at any time, and so a writer that dies blocks nobody.
//
// Daemons of message version 1 put their deletions in topic partition 0, and had no clocks. In each
// other topic partition, the changes that precede such a deletion at offset 7 are those before the
// first barrier that names offset 7 or more.
class Merger {
 public:
  // It holds about `read_ahead_bytes` of each topic partition, so that a barrier frees many
  // changes.
  Merger(const TopicPosition& start, uint64_t read_ahead_bytes);

  bool HasRoom(int partition) const { return queues_[partition].bytes < read_ahead_bytes_; }
  // Takes the next message of a topic partition, and ignores one that it has had.
  void Add(TopicMessage message);
  // Returns the next message with its clock set, unless that depends on messages yet to be added.
  std::optional<TopicMessage> Take();

  // The rest apply once Take has returned nothing. This is the change that waits first, or null.
  const TopicMessage* Waiting() const;
  // The topic partitions that must show another message before that change can be taken.
  std::vector<int> Awaited(const TopicMessage& waiting) const;
  // A barrier that frees every change added so far, once it is in each topic partition.
  Barrier NextBarrier() const { return {queues_[0].end - 1, barrier_clock_}; }

 private:
  struct Queue {
    std::deque<TopicMessage> messages;
    uint64_t bytes = 0;
    int64_t end = 0;    // The offset after the last message that was added.
    int64_t clock = 0;  // That message's clock.
  };

  bool NeedsNoOrder(const TopicMessage& front) const;
  bool MayPrecede(int partition, const TopicMessage& change) const;
  TopicMessage Pop(int partition);

  const uint64_t read_ahead_bytes_;
  std::vector<Queue> queues_;
  int64_t barrier_clock_ = 0;
};

}  // namespace twohop
