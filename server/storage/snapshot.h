#pragma once

#include <cstdint>
#include <memory>

#include <absl/status/statusor.h>

#include "server/storage/directory.h"
#include "server/storage/label.h"
#include "twohop/graph.h"

namespace twohop {

struct SnapshotNotes {
  // The files before it may hold the ids of deleted vertices, and must go.
  bool erasing = false;
  // How much of a Kafka topic it holds. Empty if the log is local.
  std::string topic_place;
};

// Writes the file that `label` names, atomically, and returns its size. Nothing may change the
// graph meanwhile.
absl::StatusOr<uint64_t> WriteSnapshot(Directory& directory, const Label& label, const Graph& graph,
                                       const SnapshotNotes& notes = {});

// Call once the label has been read.
absl::StatusOr<SnapshotNotes> ReadSnapshotNotes(RecordReader& reader);

// Reads the rest of a snapshot whose label and notes have been read. If `options` has another seed
// or number of registers than the label, the sketches are rebuilt from the edges.
absl::StatusOr<std::unique_ptr<Graph>> ReadSnapshot(RecordReader& reader, const Label& label,
                                                    const GraphOptions& options,
                                                    ReadProgress progress);

}  // namespace twohop
