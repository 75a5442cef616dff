#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include <absl/status/statusor.h>

#include "server/storage/directory.h"
#include "server/storage/label.h"
#include "twohop/graph.h"

namespace twohop {

struct RecoveryOptions {
  GraphOptions graph;
  // A directory's own direction, seed and registers hold, unless the user has chosen them.
  bool direction_chosen = false;
  bool seed_chosen = false;
  bool registers_chosen = false;
  // Accept the loss of acknowledged batches, and go on from what precedes the damage.
  bool salvage = false;
  // The log is a Kafka topic. The directory holds snapshots alone, and any of them will do.
  bool follows_topic = false;
  // Polled as the work goes on. Once it returns true, recovery fails as cancelled.
  std::function<bool()> cancelled;
};

struct Recovered {
  std::unique_ptr<Graph> graph;
  Label label;                  // Of the graph as it stands.
  uint64_t snapshot_bytes = 0;  // Of the snapshot that it was loaded from, if any.
  uint64_t log_bytes = 0;       // Replayed since.
  bool snapshot_is_current = false;
  std::optional<uint64_t> erasing_snapshot;  // The sequence of the one loaded, if it was such.
  std::string topic_place;                   // From its notes.
};

// Rebuilds the graph from the newest intact snapshot and the log after it. The result holds every
// batch that was acknowledged; if that cannot be, recovery fails and names the file and the offset.
// It changes the directory only once it has succeeded, and only so that it can be run again.
absl::StatusOr<Recovered> Recover(Directory& directory, const RecoveryOptions& options);

uint64_t NewGraphId();

}  // namespace twohop
