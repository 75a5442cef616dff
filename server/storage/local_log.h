#pragma once

#include <chrono>
#include <span>
#include <thread>

#include "server/storage/log_writer.h"
#include "server/storage/snapshot_scheduler.h"
#include "server/write/log.h"

namespace twohop {

// A log in the data directory, with group commit: its thread writes all the waiting batches with
// one commit, while the applier works on the group before. A checkpoint starts a new segment.
// After a disk fault it refuses batches, and tries to repair the log until that succeeds.
class LocalLog : public Log {
 public:
  // The references outlive the log. `on_writable` is told when faults begin and end.
  LocalLog(LogWriter writer, Applier& applier, SnapshotScheduler& snapshots,
           WriteObserver& observer, std::function<void(bool)> on_writable,
           std::chrono::milliseconds repair_interval = std::chrono::seconds(1));
  ~LocalLog() override { Close(); }

  absl::Status CheckWritable() const override;
  absl::Status Append(std::string request, EdgeBatch batch, const BatchHeader& header,
                      AckCallback done) override;
  absl::Status AppendBlocking(std::string request, EdgeBatch batch, const BatchHeader& header,
                              AckCallback done) override;
  absl::Status PostAtEnd(Applier::Task task, const CancelCheck& /*cancelled*/) override {
    return queue_.Push({Entry::Kind::kTask, std::move(task)});
  }
  absl::Status PostAtCheckpoint(Applier::Task task) override {
    return queue_.Push({Entry::Kind::kCheckpoint, std::move(task)});
  }
  bool WithSpareRoom(absl::FunctionRef<void()> work) override;
  void Close() final;
  absl::Status FinalCheckpoint() override;

 private:
  struct Entry {
    enum class Kind : uint8_t { kBatch, kCheckpoint, kTask, kRepair };

    Kind kind;
    Applier::Task task;
    std::string request;  // Empty unless it is a batch.
    uint64_t changes = 0;
  };

  Entry EntryFor(std::string request, EdgeBatch batch, const BatchHeader& header,
                 AckCallback done) const;
  void Run();
  void LetBatchesGather() const;
  // Logs the batches among the entries. A failure shows in CheckWritable.
  void WriteBatches(std::span<const Entry> entries);
  void CommitGroup(std::span<Entry> entries);
  void SetDiskStatus(const absl::Status& status);
  bool writable() const { return CheckWritable().ok(); }

  Directory* directory_;
  Applier* applier_;
  SnapshotScheduler* snapshots_;
  WriteObserver* observer_;
  const std::function<void(bool)> on_writable_;
  const std::chrono::milliseconds repair_interval_;
  mutable Mutex mutex_;
  absl::Status refusal_ ABSL_GUARDED_BY(mutex_);
  WorkQueue<Entry> queue_;

  // Only the log's thread, or one in its place, uses these, until Close.
  LogWriter writer_;
  std::chrono::steady_clock::time_point next_repair_;
  std::thread thread_;
};

}  // namespace twohop
