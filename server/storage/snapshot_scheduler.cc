#include "server/storage/snapshot_scheduler.h"

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "core/engine/graph_reader.h"
#include "server/storage/files.h"
#include "server/write/applier.h"

namespace twohop {
namespace {

// A request to delete an absent vertex counts too, because it has put that id in the log.
uint64_t VertexDeletions(const Graph& graph) { return GraphReader(graph).vertex_deletions(); }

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
      last_checkpoint_(Clock::now()),
      header_(recovered.header),
      erasing_snapshot_(recovered.erasing_snapshot) {
  if (recovered.snapshot_is_current) last_sequence_ = header_.sequence;
  if (!recovered.holds_deleted_ids) erased_vertices_ = 0;
}

absl::Status SnapshotScheduler::FinishErasing() {
  return erasing_snapshot_ ? RemoveBefore(*erasing_snapshot_, /*erasing=*/true) : absl::OkStatus();
}

bool SnapshotScheduler::IsDue() const {
  if (busy_) return false;
  const Clock::time_point now = Clock::now();
  const Clock::duration age = now - last_checkpoint_.load();
  const int64_t window = Engine::Of(*graph_).window().window.seconds;
  if ((topic_position_ && age > std::chrono::hours(1)) ||
      (window > 0 && age > std::chrono::seconds(std::clamp<int64_t>(window, 60, 86'400)))) {
    return log_bytes_ > 0;
  }
  const uint64_t times = now < load_ends_.load() ? 2 : 1;
  return log_bytes_ / times >= std::max(min_log_bytes_, snapshot_bytes_.load());
}

void SnapshotScheduler::NoteCheckpoint() {
  log_bytes_ = 0;
  last_checkpoint_ = Clock::now();
}

void SnapshotScheduler::Start(Callback done) {
  next_.erases_expired |= done && Engine::Of(*graph_).window().window.seconds > 0;
  next_.callbacks.push_back(std::move(done));
  next_.deletions = VertexDeletions(*graph_);
  if (writer_ == nullptr) Begin();
}

void SnapshotScheduler::OnApplied(const EdgeBatch& batch) {
  // The second pause leaves time for the settling that follows the first.
  if (IsPartOfLoad(batch)) load_ends_ = Clock::now() + 2 * kPauseThatEndsLoad;
  if (writer_ != nullptr) writer_->OnApplied(batch);
}

Snapshotter::Progress SnapshotScheduler::Step() {
  if (writer_ == nullptr) return Progress::kDone;
  if (const Progress progress = writer_->Step(); progress != Progress::kDone) return progress;
  Conclude(std::exchange(writer_, nullptr)->file());
  if (next_.callbacks.empty()) return Progress::kDone;
  Begin();
  return Progress::kWorking;
}

bool SnapshotScheduler::IsCurrent() const {
  return last_sequence_ == graph_->position().sequence &&
         erased_vertices_ == VertexDeletions(*graph_);
}

void SnapshotScheduler::Begin() {
  busy_ = true;
  current_ = std::exchange(next_, {});
  began_ = Clock::now();
  writer_ = std::make_unique<SnapshotWriter>(*directory_, header_, *graph_,
                                             std::bind_front(&SnapshotScheduler::Ending, this));
}

SnapshotWriter::Ending SnapshotScheduler::Ending() const {
  const bool erasing = erased_vertices_ != current_.deletions || current_.erases_expired;
  return {.metadata = {.erasing = erasing,
                       .holds_deleted_ids = VertexDeletions(*graph_) != current_.deletions,
                       .topic_position = topic_position_ ? topic_position_() : ""},
          .then = [this, erasing] { return Prune(erasing); }};
}

void SnapshotScheduler::Conclude(absl::StatusOr<SnapshotFile> file) {
  const WriteObserver::Seconds took = Clock::now() - began_;
  observer_->OnSnapshot(file.ok(), took);
  if (file.ok()) {
    spdlog::info("wrote {}: {} bytes in {:.3f} s", file->name, file->bytes, took.count());
    snapshot_bytes_ = file->bytes;
    last_sequence_ = file->position.sequence;
    erased_vertices_ = current_.deletions;
  } else {
    spdlog::error("the snapshot failed, and the log is kept: {}", MessageOf(file.status()));
    file = AsWriteRefusal(file.status());
  }
  busy_ = !next_.callbacks.empty();
  for (const Callback& done : std::exchange(current_, {}).callbacks) {
    if (done) done(file);
  }
}

// This runs on the thread that wrote the newest snapshot.
absl::Status SnapshotScheduler::Prune(bool erasing) const {
  TWOHOP_ASSIGN(const FileList files, FileList::Of(*directory_));
  const size_t kept = erasing ? 1 : 2;
  if (files.snapshots.size() < kept) return absl::OkStatus();
  return RemoveBefore(files.snapshots[files.snapshots.size() - kept], erasing);
}

absl::Status SnapshotScheduler::RemoveBefore(uint64_t sequence, bool erasing) const {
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
