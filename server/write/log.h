#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include <absl/status/statusor.h>

#include "twohop/graph.h"

namespace twohop {

struct SnapshotFile {
  std::string name;
  uint64_t bytes = 0;
  Position position;
};

// The ordered, durable record of batches that a graph is built from. One thread appends, and
// another saves snapshots.
class Log {
 public:
  virtual ~Log() = default;

  // Makes serialised IngestRequests durable, in order. After a failure they may or may not come
  // back on a restart, and nothing may be appended until Repair has succeeded.
  virtual absl::Status Append(std::span<const std::string_view> requests) = 0;
  virtual absl::Status Repair() = 0;

  // Whether enough has been appended since the last Cut to make a snapshot worth its time.
  virtual bool WantsSnapshot() const = 0;
  // Marks the place for a snapshot. A failure counts as one of Append.
  virtual absl::Status Cut() = 0;

  // Call once `graph` holds the batches up to a Cut, and no more. Lets go of what is now needless.
  virtual absl::StatusOr<SnapshotFile> SaveSnapshot(const Graph& graph) = 0;
  // Whether a restart would find `graph` in a snapshot, with nothing to replay or rebuild.
  virtual bool HasSnapshotOf(const Graph& graph) const = 0;
};

}  // namespace twohop
