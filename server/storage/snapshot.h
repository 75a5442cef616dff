#pragma once

#include <cstdint>
#include <memory>

#include "server/storage/file_header.h"
#include "twohop/graph.h"

namespace twohop {

struct SnapshotMetadata {
  // Earlier files may hold the ids of deleted vertices, and must be removed.
  bool erasing = false;
  // The encoded TopicPosition of the graph. Empty if the log is local.
  std::string topic_position;
};

// Writes the file that `header` names, atomically, and returns its size. Nothing may change the
// graph meanwhile.
absl::StatusOr<uint64_t> WriteSnapshot(Directory& directory, const FileHeader& header,
                                       const Graph& graph, const SnapshotMetadata& metadata = {});

// Reads the metadata that follows the header. A snapshot without any gives the defaults.
absl::StatusOr<SnapshotMetadata> ReadSnapshotMetadata(RecordReader& reader);

// Reads the rest of a snapshot whose header and metadata have been read. If `options` has another
// seed or number of registers than the header, the sketches are rebuilt from the edges.
absl::StatusOr<std::unique_ptr<Graph>> ReadSnapshot(DataFile& file, const GraphOptions& options,
                                                    ReadProgress progress);

}  // namespace twohop
