#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <mutex>
#include <span>
#include <string>
#include <thread>

#include <absl/status/statusor.h>

#include "server/write/admission.h"
#include "server/write/channel.h"
#include "server/write/log.h"
#include "server/write/write_path.h"
#include "twohop/graph.h"

namespace twohop {

// Hears what the writer does, on the writer's threads.
class WriteObserver {
 public:
  using Seconds = std::chrono::duration<double>;

  virtual ~WriteObserver() = default;
  virtual void OnLogged(uint64_t /*bytes*/, Seconds /*took*/) {}
  // From Submit to the acknowledgement.
  virtual void OnAcknowledged(Seconds /*took*/) {}
  virtual void OnSnapshot(bool /*saved*/, Seconds /*took*/) {}
};

struct WriterOptions {
  uint64_t max_batch_edges = UINT64_MAX;
  bool idle_settle = true;
  AdmissionOptions admission;
  // Called when a disk fault starts to refuse writes, and when it has been repaired.
  std::function<void(bool)> on_writable = [](bool /*writable*/) {};
  std::chrono::milliseconds repair_interval{1000};
};

// The one path by which a graph changes: decode, log, apply, acknowledge.
//
// One thread logs all the batches that have gathered, with one commit. Another applies them while
// the next group is being synced, so a query never sees a batch that a power cut could take back.
// All methods are thread-safe.
class Writer : public WritePath {
 public:
  // `log` is null for a graph in memory only. All three outlive the writer.
  Writer(Graph& graph, Log* log, WriteObserver& observer, WriterOptions options);
  ~Writer() override { Close(); }

  absl::Status Submit(std::string request, Done done) override;
  // The same for a batch that is durable elsewhere, and counts for `steps` of the sequence number.
  // It takes the batch only if it succeeds.
  absl::Status Follow(EdgeBatch& batch, uint64_t steps, Done done);

  // Each of these waits for its turn behind the batches submitted so far.
  absl::StatusOr<Position> Settle(const Cancelled& cancelled) override;
  absl::StatusOr<SnapshotFile> Snapshot(const Cancelled& cancelled) override;
  absl::StatusOr<Position> SettleApplied(const Cancelled& cancelled) override {
    return Settle(cancelled);
  }
  const Replica* replica() const override { return nullptr; }

  // Refuses new work and finishes what is queued. Only one thread may call it.
  void Close();
  // After Close: saves a snapshot unless there is one of the graph as it stands.
  absl::Status SaveLastSnapshot();

  bool writable() const { return LogStatus().ok(); }
  uint64_t queued_bytes() const { return admission_.queued_bytes(); }

 private:
  struct Task {
    enum class Kind : uint8_t { kBatch, kSnapshot, kOther };

    Kind kind = Kind::kOther;
    std::string request;  // Of a batch.
    // Runs on the applying thread, and is told whether the log did its part.
    std::function<void(const absl::Status&)> run;
    absl::Status logged;
  };

  // `claim` has been granted, and is released here.
  absl::Status QueueBatch(Task task, EdgeBatch batch, uint64_t steps, const Claim& claim,
                          Done done);
  absl::Status Queue(Task task);
  template <typename Result>
  absl::StatusOr<Result> Await(Task::Kind kind, const Cancelled& cancelled,
                               std::function<absl::StatusOr<Result>(const Cancelled&)> work);

  void RunLogging();
  void LogGroup(std::span<Task> tasks);
  void SetLogStatus(const absl::Status& status);
  absl::Status LogStatus() const;

  void RunApplying();
  absl::StatusOr<SnapshotFile> SaveSnapshot();

  Graph* graph_;
  Log* log_;
  WriteObserver* observer_;
  const WriterOptions options_;
  Admission admission_;

  mutable std::mutex mutex_;
  absl::Status log_status_;
  std::chrono::steady_clock::time_point next_repair_;  // The logging thread's.

  Channel<Task> to_log_;
  Channel<Task> to_apply_;
  std::thread logging_;
  std::thread applying_;
};

}  // namespace twohop
