#pragma once

#include <atomic>
#include <chrono>
#include <thread>

#include "server/peers/peer_client.h"
#include "server/write/log.h"
#include "server/write/work_queue.h"

namespace twohop {

// The log of a graph partition, which can count only its own share of a batch. This holds each
// acknowledgement back until the other partitions have applied the batch too, and adds their
// counts. One round of calls serves all the batches that are waiting.
class CountingLog : public Log {
 public:
  // Both outlive it.
  CountingLog(Log& topic, PeerClient& peers) : topic_(&topic), peers_(&peers) {}
  ~CountingLog() override { applied_.Close(); }

  absl::Status CheckWritable() const override { return topic_->CheckWritable(); }
  absl::Status Append(std::string request, EdgeBatch batch, const BatchHeader& header,
                      AckCallback done) override;
  absl::Status PostAtEnd(Applier::Task task, const CancelCheck& cancelled) override {
    return topic_->PostAtEnd(std::move(task), cancelled);
  }
  absl::Status PostAtCheckpoint(Applier::Task task) override {
    return topic_->PostAtCheckpoint(std::move(task));
  }
  void Close() override;
  absl::Status FinalCheckpoint() override { return topic_->FinalCheckpoint(); }

 private:
  using Clock = std::chrono::steady_clock;

  struct Applied {
    absl::StatusOr<Acknowledgement> result;
    AckCallback done;
  };

  void Run();
  void Acknowledge(std::vector<Applied>& batches);

  Log* topic_;
  PeerClient* peers_;
  std::atomic<Clock::time_point> give_up_at_ = Clock::time_point::max();
  WorkQueue<Applied> applied_;
  std::jthread thread_{[this] { Run(); }};
};

}  // namespace twohop
