// Builds a graph partition from snapshots of another layout. It adds their edges one by one, which
// is slower than ReadSnapshot, but holds only those that the partition keeps and one file's ids.

#pragma once

#include "server/storage/snapshot_reader.h"

namespace twohop {

// Checks every record of a snapshot whose header has been read, and leaves the reader where it was.
absl::StatusOr<SnapshotMetadata> ReadMetadata(DataFile& file);

// Makes an empty graph with this window, whose clock stands still until FinishImport.
absl::StatusOr<std::unique_ptr<Graph>> StartImport(const GraphOptions& options,
                                                   const Window& window);
// Adds what the graph's partition keeps of a snapshot, and applies the changes that are in that.
absl::Status ImportSnapshot(DataFile& file, Graph& graph, ReadProgress progress);
absl::Status FinishImport(Graph& graph, uint64_t sequence, const SnapshotMetadata& metadata);

// All of the above for one snapshot of a whole graph. It takes the place of ReadSnapshot.
absl::StatusOr<LoadedSnapshot> ReadPartOfSnapshot(DataFile& file, const GraphOptions& options,
                                                  ReadProgress progress);

}  // namespace twohop
