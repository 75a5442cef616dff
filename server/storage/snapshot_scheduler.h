#pragma once

#include <atomic>
#include <chrono>
#include <optional>
#include <vector>

#include "server/storage/recovery.h"
#include "server/storage/snapshot_writer.h"
#include "server/write/snapshotter.h"
#include "server/write/write_observer.h"

namespace twohop {

// Decides when a snapshot is due, saves it, and removes the files that it makes needless.
//
// It keeps the last two snapshots and the log since the older, so either snapshot may be lost. The
// exception is the first snapshot that starts after a vertex deletion: all earlier files may hold
// the deleted id, and so all are removed, once it has been copied so that it may still be lost.
// Under a window, where ids expire all the time, that goes for each snapshot that a caller waits
// for.
class SnapshotScheduler : public Snapshotter {
 public:
  // The directory, the recovered graph and the observer outlive the scheduler. If the log is a
  // Kafka topic, `topic_position` returns the encoded TopicPosition to store in a snapshot.
  SnapshotScheduler(Directory& directory, const Recovered& recovered, WriteObserver& observer,
                    uint64_t min_log_bytes, std::function<std::string()> topic_position = nullptr);

  // Call once at start-up, in case the last daemon died before it had made that copy and
  // removed those earlier files.
  absl::Status FinishErasing();

  // These three are thread-safe. A snapshot is due when the log since the last checkpoint is as
  // large as both `min_log_bytes` and the last snapshot. Kafka's retention also goes by time, so
  // with a topic one is due after an hour too, if any message has come. So that expired ids leave
  // the disk, one is due after a window's length too, or a day if that is less. None is due while
  // another is under way, and a bulk load puts it off until the log is twice as large.
  bool IsDue() const;
  void NoteLogged(uint64_t bytes) { log_bytes_ += bytes; }
  void NoteCheckpoint();

  void Start(Callback done) override;
  void OnApplied(const EdgeBatch& batch, const BatchHeader& header) override;
  Progress Step() override;
  bool IsCurrent() const override;

  // Whether a snapshot is under way. Thread-safe.
  bool busy() const { return busy_; }

 private:
  using Clock = std::chrono::steady_clock;

  // The calls of Start that one snapshot answers.
  struct Request {
    std::vector<Callback> callbacks;
    uint64_t deletions = 0;  // The count of vertex deletions at the last call's checkpoint.
    bool erases_expired = false;
  };

  void Begin();
  SnapshotWriter::Ending Ending() const;
  void Conclude(absl::StatusOr<SnapshotFile> file);
  absl::Status Prune(bool erasing) const;
  absl::Status RemoveBefore(uint64_t sequence) const;
  absl::Status EraseBefore(uint64_t sequence) const;

  Directory* directory_;
  const Graph* graph_;
  WriteObserver* observer_;
  const uint64_t min_log_bytes_;
  const std::function<std::string()> topic_position_;
  std::atomic<uint64_t> log_bytes_;
  std::atomic<uint64_t> snapshot_bytes_;
  std::atomic<Clock::time_point> last_checkpoint_;
  std::atomic<Clock::time_point> load_ends_{};  // Unless more of its batches come.
  std::atomic<bool> busy_ = false;
  const FileHeader header_;
  const std::optional<uint64_t> erasing_snapshot_;
  std::optional<uint64_t> last_sequence_;
  // The count of vertex deletions whose ids no file holds. Unset if ids from before the start do.
  std::optional<uint64_t> erased_vertices_;

  Request current_;
  Request next_;
  Clock::time_point began_;
  std::unique_ptr<SnapshotWriter> writer_;  // That of the current request, or null.
};

}  // namespace twohop
