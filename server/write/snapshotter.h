#pragma once

#include <string>

#include <absl/status/statusor.h>

#include "twohop/graph.h"

namespace twohop {

struct SnapshotFile {
  std::string name;
  uint64_t bytes = 0;
  Position position;
};

// Saves the graph. Call it from the Applier's thread, or after that thread has ended.
class Snapshotter {
 public:
  virtual ~Snapshotter() = default;

  // The log must be at a checkpoint. After a failure, the log and older snapshots are still whole.
  virtual absl::StatusOr<SnapshotFile> Save() = 0;
  // Whether a restart would find the graph in a snapshot, with nothing to replay or rebuild.
  virtual bool IsCurrent() const = 0;
};

}  // namespace twohop
