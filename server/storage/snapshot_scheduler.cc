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

// Returns 0 if the file is not there.
uint64_t SizeOf(Directory& directory, const std::string& name) {
  const auto file = directory.Open(name);
  return file.ok() ? (*file)->Size().value_or(0) : 0;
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
      last_checkpoint_(Clock::now()),
      header_(recovered.header),
      erasing_snapshot_(recovered.erasing_snapshot) {
  if (recovered.snapshot_is_current) last_sequence_ = header_.sequence;
  if (!recovered.holds_deleted_ids) erased_vertices_ = 0;
}

// A full disk must not keep the daemon from starting, and the next snapshot tries again.
absl::Status SnapshotScheduler::FinishErasing() {
  if (!erasing_snapshot_) return absl::OkStatus();
  const std::string snapshot = SnapshotName(*erasing_snapshot_);
  const std::string copy = CopyName(*erasing_snapshot_);
  absl::Status status;
  // Recovery has set aside whichever was damaged. A copy of another size is of an earlier snapshot.
  if (const uint64_t size = SizeOf(*directory_, snapshot); size != SizeOf(*directory_, copy))
    status =
        size > 0 ? CopyFile(*directory_, snapshot, copy) : CopyFile(*directory_, copy, snapshot);
  if (status.ok()) return EraseBefore(*erasing_snapshot_);
  erased_vertices_.reset();
  return IsDiskFull(status) ? absl::OkStatus() : status;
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

void SnapshotScheduler::OnApplied(const EdgeBatch& batch, const BatchHeader& header) {
  // The second pause leaves time for the settling that follows the first.
  if (IsPartOfLoad(header)) load_ends_ = Clock::now() + 2 * kPauseThatEndsLoad;
  if (writer_ != nullptr) writer_->OnApplied(batch, header.stamp);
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
  const uint64_t newest = files.snapshots.back().sequence;
  const auto first_of_newest =
      std::ranges::find(files.snapshots, newest, &FileList::Snapshot::sequence);
  if (first_of_newest != files.snapshots.begin()) {
    // The one before is the fallback now, and needs none of its own.
    const FileList::Snapshot& fallback = *std::prev(first_of_newest);
    TWOHOP_TRY(RemoveBefore(fallback.sequence));
    const std::string copy = CopyName(fallback.sequence);
    if (fallback.name != copy && SizeOf(*directory_, copy) > 0)
      TWOHOP_TRY(directory_->Remove(copy));
  }
  if (!erasing) return absl::OkStatus();
  TWOHOP_TRY(CopyFile(*directory_, SnapshotName(newest), CopyName(newest)));
  return EraseBefore(newest);
}

absl::Status SnapshotScheduler::RemoveBefore(uint64_t sequence) const {
  TWOHOP_ASSIGN(const FileList files, FileList::Of(*directory_));
  for (const FileList::Snapshot& snapshot : files.snapshots) {
    if (snapshot.sequence < sequence) TWOHOP_TRY(directory_->Remove(snapshot.name));
  }
  for (size_t i = 1; i < files.segments.size() && files.segments[i] <= sequence; ++i) {
    TWOHOP_TRY(directory_->Remove(SegmentName(files.segments[i - 1])));
  }
  return absl::OkStatus();
}

absl::Status SnapshotScheduler::EraseBefore(uint64_t sequence) const {
  TWOHOP_TRY(RemoveBefore(sequence));
  TWOHOP_ASSIGN(const FileList files, FileList::Of(*directory_));
  for (const std::string& name : files.quarantined) {
    spdlog::warn("{} may hold the id of a deleted vertex; remove it once you need it no more",
                 directory_->PathOf(name));
  }
  return directory_->Sync();
}

}  // namespace twohop
