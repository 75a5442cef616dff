// The payloads of a snapshot's records. docs/formats.md has their layout.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <absl/status/statusor.h>

#include "core/snapshot/graph_snapshot.h"
#include "core/store/batch_changes.h"

namespace twohop {

struct SnapshotMetadata {
  // Earlier files may hold the ids of deleted vertices, and must be removed.
  bool erasing = false;
  // Vertices were deleted since its checkpoint, so the next snapshot must be an erasing one.
  bool holds_deleted_ids = false;
  // The encoded TopicPosition of the graph. Empty if the log is local.
  std::string topic_position;
  WindowState window;
  std::optional<WalkParameters> walk;
};

// The stamp of a snapshot's edges and changes. The metadata says where the clock stood in the end.
inline constexpr Stamp kStillClock{.arrival = 0};

// Each of these appends one entry to a payload.
void EncodeId(std::string_view id, std::string& payload);
void EncodeVertex(const VertexRecord& vertex, std::string& payload);
// The change's time, which a tag must have, is not negative.
void EncodeChange(const BatchChanges::Change& change, std::string& payload);
void EncodeMetadata(const SnapshotMetadata& metadata, std::string& payload);

// Each of these reads a whole payload, or fails as DataLoss. Views point into the payload.
absl::StatusOr<std::vector<std::string_view>> DecodeIds(std::string_view payload);
// `registers` is the size of the sketches that formats 1 and 2 hold, which are passed over.
absl::StatusOr<std::vector<VertexRecord>> DecodeVertices(std::string_view payload, int registers);
absl::StatusOr<EdgeBatch> DecodeChanges(std::string_view payload);
absl::StatusOr<SnapshotMetadata> DecodeMetadata(std::string_view payload);

}  // namespace twohop
