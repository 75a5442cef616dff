#pragma once

#include <atomic>
#include <chrono>
#include <optional>

#include "server/storage/recovery.h"
#include "server/write/snapshotter.h"
#include "server/write/write_observer.h"

namespace twohop {

// Decides when a snapshot is due, saves it, and removes the files that it makes needless.
//
// It keeps the last two snapshots and the log since the older, so either snapshot may be lost. The
// exception is the first snapshot after a vertex deletion: all earlier files may hold the deleted
// id, and so all are removed.
class SnapshotScheduler : public Snapshotter {
 public:
  // The directory, the recovered graph and the observer outlive the scheduler. If the log is a
  // Kafka topic, `topic_position` returns the encoded TopicPosition to store in a snapshot.
  SnapshotScheduler(Directory& directory, const Recovered& recovered, WriteObserver& observer,
                    uint64_t min_log_bytes, std::function<std::string()> topic_position = nullptr);

  // Call once at start-up, in case the last daemon died before it had removed those earlier files.
  absl::Status FinishErasing();

  // These three are thread-safe. A snapshot is due when the log since the last checkpoint is as
  // large as both `min_log_bytes` and the last snapshot. Kafka's retention also goes by time, so
  // with a topic one is due after an hour too, if any message has come.
  bool IsDue() const;
  void NoteLogged(uint64_t bytes) { log_bytes_ += bytes; }
  void NoteCheckpoint();

  absl::StatusOr<SnapshotFile> Save() override;
  bool IsCurrent() const override;

 private:
  absl::StatusOr<SnapshotFile> WriteAndPrune();
  absl::Status RemoveBefore(uint64_t sequence, bool erasing);

  Directory* directory_;
  const Graph* graph_;
  WriteObserver* observer_;
  const uint64_t min_log_bytes_;
  const std::function<std::string()> topic_position_;
  std::atomic<uint64_t> log_bytes_;
  std::atomic<uint64_t> snapshot_bytes_;
  std::atomic<std::chrono::steady_clock::time_point> last_checkpoint_;
  FileHeader header_;
  std::optional<uint64_t> erasing_snapshot_;
  std::optional<uint64_t> last_sequence_;
  uint64_t erased_vertices_ = 0;  // The count of vertex deletions at the last snapshot.
};

}  // namespace twohop
