#pragma once

#include <atomic>
#include <optional>
#include <string>

#include "server/storage/directory.h"
#include "server/storage/recovery.h"
#include "server/write/log.h"

namespace twohop {

// Saves snapshots, and removes the files that they make needless.
//
// It keeps the last two and the log since the older, so a directory survives the loss of either.
// But the first snapshot after a vertex deletion replaces all that came before, which may hold the
// id.
class SnapshotKeeper {
 public:
  // Goes on from what Recover found in `directory`, which outlives the keeper.
  SnapshotKeeper(Directory& directory, const Recovered& recovered);

  // Call once, in case the last daemon died between saving a snapshot and removing what it
  // replaces.
  absl::Status FinishErasing();

  // These two are for one thread, and nothing may change the graph meanwhile.
  absl::StatusOr<SnapshotFile> Save(const Graph& graph, std::string topic_place = "");
  bool HasSnapshotOf(const Graph& graph) const;

  uint64_t last_bytes() const { return last_bytes_; }

 private:
  absl::Status RemoveBefore(uint64_t sequence, bool erasing);

  Directory* directory_;
  Label label_;
  std::optional<uint64_t> erasing_snapshot_;
  std::optional<uint64_t> last_sequence_;
  std::atomic<uint64_t> last_bytes_;
  uint64_t erasures_done_ = 0;
};

}  // namespace twohop
