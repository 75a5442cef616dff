#pragma once

#include <optional>
#include <thread>

#include "server/kafka/consumer.h"
#include "server/kafka/topic_inspector.h"
#include "server/storage/snapshot_scheduler.h"
#include "server/write/log.h"
#include "server/write/replica.h"
#include "server/write/window_change.h"

namespace twohop {

struct KafkaLogOptions {
  KafkaOptions kafka;
  RecoveryOptions recovery;
  WindowFlags window;
  bool allow_loss = false;
  MemoryBudget* memory = nullptr;  // It outlives the log.
  // Told about twice a second whether the brokers answer and the graph keeps up.
  std::function<void(bool)> on_health;
  // Called once if the graph can never follow the topic again. The daemon must then stop.
  std::function<void()> on_failure;
};

// A Kafka topic as the log. The Producer sends batches to the topic, and they reach the graph only
// when the Consumer reads them back, just as they reach every other replica. A monitor thread asks
// the brokers for the topic's end twice a second. Any point is a checkpoint, since a snapshot
// stores its own offsets.
class KafkaLog : public Log, public Replica {
 public:
  struct Health {
    absl::Status brokers;  // Why the last request to the brokers failed, or OK.
    TopicProgress::Lag lag;
  };

  // Close the log and then the applier before destroying it. Until Start has returned, only Close,
  // health and the counts may be called.
  explicit KafkaLog(KafkaLogOptions options) : options_(std::move(options)) {}

  // Call first. If the graph is new, it waits for the brokers, and makes the graph again with the
  // settings of the topic's group in place of each flag that is left out.
  absl::Status Join(Recovered& recovered, const CancelCheck& cancelled);
  // Waits for the brokers, checks that the topic continues from the graph's position, catches up
  // with the topic's end, and checks the group's settings. `snapshots` is null with --in-memory.
  absl::Status Start(Applier& applier, SnapshotScheduler* snapshots, const CancelCheck& cancelled);

  absl::Status CheckWritable() const override;
  absl::Status Append(std::string request, EdgeBatch batch, const BatchHeader& header,
                      AckCallback done) override;
  absl::Status PostAtEnd(Applier::Task task, const CancelCheck& cancelled) override;
  absl::Status PostAtCheckpoint(Applier::Task task) override;
  void Close() override;

  uint64_t graph_id() const override { return graph_id_; }
  uint64_t lag_messages() const override { return health().lag.messages; }
  std::vector<int64_t> AppliedOffsets() const override { return position().Offsets(); }
  absl::Status AwaitOffsets(const std::vector<int64_t>& offsets,
                            const CancelCheck& cancelled) const override;
  std::optional<EdgeCounts> CountsOf(int64_t offset) const override {
    return progress_.CountsOf(offset);
  }

  OtherClocks& other_clocks() { return roll_call_; }
  TopicPosition position() const { return progress_.position(); }
  uint64_t malformed_messages() const { return progress_.malformed(); }
  uint64_t ties() const { return progress_.ties(); }
  Health health() const;
  // The reason why on_failure was called, or OK.
  absl::Status failure() const;

 private:
  struct History;

  absl::Status JoinAsNew(Recovered& recovered, const CancelCheck& cancelled);
  absl::Status ReadHistory(History& history, const CancelCheck& cancelled);
  absl::Status AgreeWithGroup();
  absl::Status Record(const SettingsRecord& record);

  // Finds the topic, loads `limits_` and calls `open`, again and again until the brokers answer.
  absl::Status AwaitTopic(absl::FunctionRef<absl::Status()> open, const CancelCheck& cancelled);
  absl::Status OpenReader(std::unique_ptr<TopicReader>& reader);
  absl::StatusOr<int> FindTopic() const;
  absl::Status AwaitEnd(const CancelCheck& cancelled) const;
  void Monitor(bool check_compaction);
  void SnapshotIfDue(uint64_t applied_bytes);
  void Fail(const absl::Status& status);

  KafkaLogOptions options_;  // It does not change once the threads have started.
  Applier* applier_ = nullptr;
  SnapshotScheduler* snapshots_ = nullptr;
  bool reads_otherwise_ = false;  // This start has changed the stored keys of messages.
  uint64_t graph_id_ = 0;
  KafkaLimits limits_;
  TopicProgress progress_;
  mutable Mutex mutex_;
  Health health_ ABSL_GUARDED_BY(mutex_);
  absl::Status failure_ ABSL_GUARDED_BY(mutex_);
  TopicInspector inspector_{options_.kafka};
  std::optional<Producer> producer_;
  RollCall roll_call_{[this](const ClockReport& report) { producer_->SendReport(report); }};
  std::optional<Consumer> consumer_;
  std::jthread monitor_;
};

}  // namespace twohop
