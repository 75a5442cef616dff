#include "server/storage/snapshot_keeper.h"

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "server/storage/files.h"
#include "server/storage/snapshot.h"

namespace twohop {
namespace {

// Even a request to delete an absent vertex has put its id in the log.
uint64_t ErasuresAskedOf(const Graph& graph) {
  const EdgeCounts counts = graph.Stats().edge_counts;
  return counts.deleted_vertices + counts.missing_vertices;
}

}  // namespace

SnapshotKeeper::SnapshotKeeper(Directory& directory, const Recovered& recovered)
    : directory_(&directory),
      label_(recovered.label),
      erasing_snapshot_(recovered.erasing_snapshot),
      last_bytes_(recovered.snapshot_bytes) {
  if (recovered.snapshot_is_current) last_sequence_ = label_.sequence;
}

absl::Status SnapshotKeeper::FinishErasing() {
  return erasing_snapshot_ ? RemoveBefore(*erasing_snapshot_, /*erasing=*/true) : absl::OkStatus();
}

absl::StatusOr<SnapshotFile> SnapshotKeeper::Save(const Graph& graph, std::string topic_place) {
  const Position position = graph.position();
  const uint64_t erasures = ErasuresAskedOf(graph);
  const SnapshotNotes notes{.erasing = erasures > erasures_done_,
                            .topic_place = std::move(topic_place)};
  label_.sequence = position.sequence;
  TWOHOP_ASSIGN(last_bytes_, WriteSnapshot(*directory_, label_, graph, notes));
  last_sequence_ = position.sequence;

  TWOHOP_ASSIGN(const Inventory files, Inventory::Of(*directory_));
  const size_t kept = notes.erasing ? 1 : 2;
  if (files.snapshots.size() >= kept) {
    TWOHOP_TRY(RemoveBefore(files.snapshots[files.snapshots.size() - kept], notes.erasing));
  }
  erasures_done_ = erasures;
  return SnapshotFile{SnapshotName(position.sequence), last_bytes_, position};
}

bool SnapshotKeeper::HasSnapshotOf(const Graph& graph) const {
  return last_sequence_ == graph.position().sequence && erasures_done_ == ErasuresAskedOf(graph);
}

absl::Status SnapshotKeeper::RemoveBefore(uint64_t sequence, bool erasing) {
  TWOHOP_ASSIGN(const Inventory files, Inventory::Of(*directory_));
  for (const uint64_t snapshot : files.snapshots) {
    if (snapshot < sequence) TWOHOP_TRY(directory_->Remove(SnapshotName(snapshot)));
  }
  for (size_t i = 1; i < files.segments.size() && files.segments[i] <= sequence; ++i) {
    TWOHOP_TRY(directory_->Remove(SegmentName(files.segments[i - 1])));
  }
  if (!erasing) return absl::OkStatus();
  for (const std::string& name : files.set_aside) {
    spdlog::warn("{} may hold the id of a deleted vertex; remove it once you need it no more",
                 directory_->PathOf(name));
  }
  return directory_->Sync();
}

}  // namespace twohop
