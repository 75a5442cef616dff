#include "server/storage/snapshot_scheduler.h"

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "server/storage/files.h"
#include "server/storage/snapshot.h"

namespace twohop {
namespace {

// A request to delete an absent vertex counts too, because it has put that id in the log.
uint64_t VertexDeletions(const Graph& graph) {
  const EdgeCounts counts = graph.Stats().edge_counts;
  return counts.deleted_vertices + counts.missing_vertices;
}

}  // namespace

SnapshotScheduler::SnapshotScheduler(Directory& directory, const Recovered& recovered,
                                     WriteObserver& observer, uint64_t min_log_bytes,
                                     std::function<std::string()> topic_position)
    : directory_(&directory),
      graph_(recovered.graph.get()),
      observer_(&observer),
      min_log_bytes_(min_log_bytes),
      topic_position_(std::move(topic_position)),
      log_bytes_(recovered.log_bytes),
      snapshot_bytes_(recovered.snapshot_bytes),
      last_checkpoint_(std::chrono::steady_clock::now()),
      header_(recovered.header),
      erasing_snapshot_(recovered.erasing_snapshot) {
  if (recovered.snapshot_is_current) last_sequence_ = header_.sequence;
}

absl::Status SnapshotScheduler::FinishErasing() {
  return erasing_snapshot_ ? RemoveBefore(*erasing_snapshot_, /*erasing=*/true) : absl::OkStatus();
}

bool SnapshotScheduler::IsDue() const {
  const auto age = std::chrono::steady_clock::now() - last_checkpoint_.load();
  if (topic_position_ && age > std::chrono::hours(1)) return log_bytes_ > 0;
  return log_bytes_ >= std::max(min_log_bytes_, snapshot_bytes_.load());
}

void SnapshotScheduler::NoteCheckpoint() {
  log_bytes_ = 0;
  last_checkpoint_ = std::chrono::steady_clock::now();
}

absl::StatusOr<SnapshotFile> SnapshotScheduler::Save() {
  const auto start = std::chrono::steady_clock::now();
  absl::StatusOr<SnapshotFile> file = WriteAndPrune();
  const WriteObserver::Seconds took = std::chrono::steady_clock::now() - start;
  observer_->OnSnapshot(file.ok(), took);
  if (!file.ok()) {
    spdlog::error("the snapshot failed, and the log is kept: {}", MessageOf(file.status()));
    return AsWriteRefusal(file.status());
  }
  spdlog::info("wrote {}: {} bytes in {:.3f} s", file->name, file->bytes, took.count());
  return file;
}

bool SnapshotScheduler::IsCurrent() const {
  return last_sequence_ == graph_->position().sequence &&
         erased_vertices_ == VertexDeletions(*graph_);
}

absl::StatusOr<SnapshotFile> SnapshotScheduler::WriteAndPrune() {
  const Position position = graph_->position();
  const uint64_t deletions = VertexDeletions(*graph_);
  const SnapshotMetadata metadata{.erasing = deletions > erased_vertices_,
                                  .topic_position = topic_position_ ? topic_position_() : ""};
  header_.sequence = position.sequence;
  TWOHOP_ASSIGN(snapshot_bytes_, WriteSnapshot(*directory_, header_, *graph_, metadata));
  last_sequence_ = position.sequence;

  TWOHOP_ASSIGN(const FileList files, FileList::Of(*directory_));
  const size_t kept = metadata.erasing ? 1 : 2;
  if (files.snapshots.size() >= kept) {
    TWOHOP_TRY(RemoveBefore(files.snapshots[files.snapshots.size() - kept], metadata.erasing));
  }
  erased_vertices_ = deletions;
  return SnapshotFile{SnapshotName(position.sequence), snapshot_bytes_, position};
}

absl::Status SnapshotScheduler::RemoveBefore(uint64_t sequence, bool erasing) {
  TWOHOP_ASSIGN(const FileList files, FileList::Of(*directory_));
  for (const uint64_t snapshot : files.snapshots) {
    if (snapshot < sequence) TWOHOP_TRY(directory_->Remove(SnapshotName(snapshot)));
  }
  for (size_t i = 1; i < files.segments.size() && files.segments[i] <= sequence; ++i) {
    TWOHOP_TRY(directory_->Remove(SegmentName(files.segments[i - 1])));
  }
  if (!erasing) return absl::OkStatus();
  for (const std::string& name : files.quarantined) {
    spdlog::warn("{} may hold the id of a deleted vertex; remove it once you need it no more",
                 directory_->PathOf(name));
  }
  return directory_->Sync();
}

}  // namespace twohop
