#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>

#include "server/write/write_path.h"

namespace twohop {

// The batches that are on their way through the topic. They may come back in any order, and are
// acknowledged in the order in which they were sent. Thread-safe.
class Tickets {
 public:
  // `graph` outlives the tickets.
  explicit Tickets(const Graph& graph) : graph_(&graph) {}

  // For a batch that travels as this many messages. Never 0.
  uint64_t Issue(size_t messages, WritePath::Done done);
  bool IsOpen(uint64_t ticket) const;
  // One of its messages has been applied. A ticket that has failed is passed over.
  void Redeem(uint64_t ticket, const EdgeCounts& counts);
  void FailAll(const absl::Status& status);
  void AwaitNone(std::chrono::milliseconds patience);

 private:
  struct Ticket {
    size_t messages_left;
    WritePath::Done done;
    EdgeCounts counts;
  };

  const Graph* graph_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Ticket> open_;
  uint64_t first_ = 1;  // The number of open_.front().
};

}  // namespace twohop
