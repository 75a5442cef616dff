#pragma once

#include <memory>

#include "server/storage/file_header.h"
#include "server/storage/read_progress.h"
#include "server/storage/snapshot_format.h"
#include "twohop/graph.h"

namespace twohop {

struct LoadedSnapshot {
  std::unique_ptr<Graph> graph;  // It may not be settled.
  SnapshotMetadata metadata;
};

// Calls visit(record) for each record up to a snapshot's last, and then goes back. Damage that
// `visit` reports is given the record's place.
absl::Status ForEachRecord(RecordReader& reader,
                           absl::FunctionRef<absl::Status(const Record&)> visit);

// Reads the rest of a snapshot whose header has been read. The sketches are built from the edges,
// so `options` may have another seed or number of registers than the header.
absl::StatusOr<LoadedSnapshot> ReadSnapshot(DataFile& file, const GraphOptions& options,
                                            ReadProgress progress);

// Gives the graph the window and the walk of a snapshot, once that snapshot's changes are applied.
absl::Status RestoreSettings(Graph& graph, const SnapshotMetadata& metadata);

}  // namespace twohop
