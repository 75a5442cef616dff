#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include <absl/status/statusor.h>

#include "server/storage/directory.h"
#include "server/storage/head.h"
#include "server/storage/recovery.h"
#include "server/storage/segment.h"
#include "server/storage/snapshot_keeper.h"
#include "server/write/log.h"

namespace twohop {

// A log in a data directory.
class LocalLog : public Log {
 public:
  // Goes on from what Recover found in `directory`, which outlives the log. A snapshot is due after
  // `snapshot_log_bytes` of batches, or the size of the last snapshot if that is more.
  static absl::StatusOr<std::unique_ptr<LocalLog>> Open(Directory& directory,
                                                        const Recovered& recovered,
                                                        uint64_t snapshot_log_bytes);

  absl::Status Append(std::span<const std::string_view> requests) override;
  absl::Status Repair() override;
  bool WantsSnapshot() const override;
  absl::Status Cut() override;
  absl::StatusOr<SnapshotFile> SaveSnapshot(const Graph& graph) override {
    return snapshots_.Save(graph);
  }
  bool HasSnapshotOf(const Graph& graph) const override { return snapshots_.HasSnapshotOf(graph); }

 private:
  LocalLog(Directory& directory, const Recovered& recovered, uint64_t snapshot_log_bytes,
           Head head);

  Label LabelAt(uint64_t sequence) const;
  absl::Status StartSegment();
  absl::Status CheckRoomFor(uint64_t bytes);

  Directory* directory_;
  const Label label_;
  const uint64_t snapshot_log_bytes_;
  SnapshotKeeper snapshots_;

  // The appending thread's.
  Head head_;
  std::optional<SegmentWriter> segment_;
  uint64_t sequence_;
  uint64_t bytes_since_cut_;
  uint64_t refused_bytes_ = 0;
};

}  // namespace twohop
