#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "server/kafka/follower.h"
#include "server/kafka/monitor.h"

namespace twohop {

struct TopicOptions {
  KafkaOptions kafka;
  bool salvage = false;
  uint64_t max_batch_edges = UINT64_MAX;
  AdmissionOptions admission;
  // Called about twice a second: whether the brokers answer and the graph keeps up.
  std::function<void(bool)> on_health;
  // Called once if the graph can no longer follow the topic. Stop the daemon then.
  std::function<void()> on_failure;
};

// A Kafka topic as a graph's log. Batches go to the topic, and reach the graph only by being read
// back from it, as they reach every replica. Once started, it is thread-safe.
class Topic : public WritePath, public Replica {
 public:
  // The references outlive the topic. Close it, then close the writer, and then destroy it.
  Topic(TopicOptions options, const Graph& graph, Writer& writer, WriteObserver& observer,
        Progress& progress);

  // Waits for the brokers, checks that the topic goes on from the graph, and catches up with its
  // end.
  absl::Status Start(const Cancelled& cancelled);
  // Waits a little for the batches under way, and stops reading.
  void Close();

  // A batch is acknowledged once it is committed and applied here.
  absl::Status Submit(std::string request, Done done) override;
  // First waits for the topic's end as of the call.
  absl::StatusOr<Position> Settle(const Cancelled& cancelled) override;

  absl::StatusOr<Position> SettleApplied(const Cancelled& cancelled) override {
    return writer_->Settle(cancelled);
  }
  absl::StatusOr<SnapshotFile> Snapshot(const Cancelled& cancelled) override {
    return writer_->Snapshot(cancelled);
  }
  const Replica* replica() const override { return this; }

  uint64_t lag_messages() const override { return last_reading().lag_messages; }
  std::vector<int64_t> AppliedOffsets() const override { return progress_->place().Offsets(); }
  absl::Status AwaitOffsets(const std::vector<int64_t>& offsets,
                            const Cancelled& cancelled) const override;

  // The same on every daemon that follows this topic.
  uint64_t graph_id() const override { return graph_id_; }
  Monitor::Reading last_reading() const { return monitor_->last_reading(); }
  uint64_t malformed_messages() const { return follower_->malformed(); }
  // Why it called on_failure, if it did.
  absl::Status failure() const;

 private:
  absl::StatusOr<std::unique_ptr<TopicReader>> AwaitReader(const KafkaClient& client,
                                                           const Cancelled& cancelled);
  absl::Status CatchUp(const Cancelled& cancelled) const;
  void OnReading(const Monitor::Reading& reading);
  void Fail(const absl::Status& status);
  // Why the graph is not moving on, if it is not.
  absl::Status Obstacle() const;

  const TopicOptions options_;
  const Graph* graph_;
  Writer* writer_;
  WriteObserver* observer_;
  Progress* progress_;
  uint64_t graph_id_ = 0;
  Admission admission_;
  Tickets tickets_;
  bool was_reachable_ = true;  // The monitor's thread's.

  mutable std::mutex mutex_;
  absl::Status failure_;

  std::unique_ptr<Producer> producer_;
  std::optional<Follower> follower_;
  std::optional<Monitor> monitor_;
};

}  // namespace twohop
