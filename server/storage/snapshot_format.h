// The payloads of a snapshot's records. After the file's header come:
//
//   kIds, any number        Each id as a length in 2 bytes, and its text. They are numbered from 0.
//   kVertices, any number   The vertices, in the same order.
//   kChanges, among those   The changes that were made while the graph was read, and the tags.
//   kSnapshotMetadata
//   kSnapshotEnd            Empty.
//
// The graph goes on changing while it is read, so the ids and vertices may show any mixture of its
// states. To load the file, read those, drop each undirected edge that is listed at one end only,
// and apply the changes in order. Under a window, then expire what is before the horizon.
//
//   bytes       a vertex
//   4           The count of the numbers below.
//   4           Flags: 4 if these are further neighbours of the vertex before, which may repeat
//               those that it has, and 8 if times follow.
//   4 * count   The numbers of its out-neighbours. An undirected edge is listed at both ends. With
//               times, the vertex itself comes first if it has a self-loop.
//   4 * count   With flag 8, each edge's time, or 0xffffffff if it is given at the other end.
//
//   bytes       a change
//   1           0 inserts an edge, 1 deletes one, 2 deletes a vertex, and 3, only at the start of a
//               record, deletes everything. 4 inserts an edge with a time. 5 gives the first id the
//               tag that the second names, and 6 takes it away.
//   8 an id     The id, if it is a number below 2^63. Otherwise 2^63 plus the length of its text,
//               which follows.
//   4           The time, after kinds 4 and 5.
//
//   bytes       the metadata
//   8           Flags: 1 for `erasing`, 2 for `holds_deleted_ids`, 4 if there is a window, 8 if an
//               event clock has not followed the last edge, and 16 if the walk is tuned.
//   9, 4, 4     With flag 4: the window, its clock's time, and its horizon.
//   4, 8        With flag 8: that edge's time, and a hash of the edge.
//   8, 8, 8, 4  With flag 16: the walk's three dampings, as doubles, and its width.
//   the rest    With Kafka, an encoded TopicPosition.
//
// Format 4 has no tags and no tuned walk. Formats 1 and 2 have no times and no changes, and a
// vertex may have the flags 1 and 2, which are ignored. With flag 2, a sketch of a byte for each
// register follows its neighbours. In format 2 any metadata comes first, and format 1 has none.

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
