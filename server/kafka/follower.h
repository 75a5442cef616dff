#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <mutex>
#include <thread>

#include "server/kafka/merger.h"
#include "server/kafka/producer.h"
#include "server/kafka/progress.h"
#include "server/kafka/topic_reader.h"
#include "server/write/stop_flag.h"
#include "server/write/writer.h"

namespace twohop {

// Reads the topic on a thread of its own, and hands its changes to the writer in the merger's
// order.
class Follower {
 public:
  // All outlive the follower, and the work that it leaves with the writer.
  struct Parts {
    const KafkaOptions* options;
    Writer* writer;
    Producer* producer;
    Tickets* tickets;
    Progress* progress;
    std::function<void(const absl::Status&)> on_fatal;
  };

  // `reader` goes on from the place of `parts.progress`.
  Follower(Parts parts, std::unique_ptr<TopicReader> reader);
  ~Follower() { Stop(); }

  // Waits for the thread.
  void Stop() {
    stop_.Raise();
    if (thread_.joinable()) thread_.join();
  }

  // While the brokers are away nothing is read, and afterwards the topic is checked anew.
  void SetReachable(bool reachable);

  // Why the graph takes no more of the topic, if the memory cap is in the way.
  absl::Status stall() const;
  uint64_t malformed() const { return malformed_; }

 private:
  void Run();
  absl::Status Follow();
  // Returns whether it took anything.
  absl::StatusOr<bool> TakeSome(int partition, Merger& merger);
  absl::Status Take(int partition, TopicMessage message);
  absl::Status HandOver(uint64_t ticket = 0);
  void AskForFences(Merger& merger);

  const Parts parts_;
  std::atomic<bool> reachable_ = true;
  std::atomic<bool> in_doubt_ = false;
  std::atomic<uint64_t> malformed_ = 0;
  mutable std::mutex mutex_;
  absl::Status stall_;

  // The thread's.
  std::unique_ptr<TopicReader> reader_;
  TopicPlace place_;  // After what has been taken.
  EdgeBatch gathered_;
  uint64_t gathered_offsets_ = 0;
  uint64_t gathered_bytes_ = 0;
  int64_t waiting_deletion_ = -1;
  std::chrono::steady_clock::time_point next_fences_;

  StopFlag stop_;
  std::jthread thread_;
};

}  // namespace twohop
