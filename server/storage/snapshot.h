#pragma once

#include <cstdint>
#include <memory>

#include <absl/status/statusor.h>

#include "server/storage/directory.h"
#include "server/storage/label.h"
#include "twohop/graph.h"

namespace twohop {

// Writes the file that `label` names, atomically, and returns its size. Nothing may change the
// graph meanwhile.
absl::StatusOr<uint64_t> WriteSnapshot(Directory& directory, const Label& label,
                                       const Graph& graph);

// Reads the rest of a snapshot whose label has been read. If `options` has another seed or number
// of registers than the label, the sketches are rebuilt from the edges.
absl::StatusOr<std::unique_ptr<Graph>> ReadSnapshot(RecordReader& reader, const Label& label,
                                                    const GraphOptions& options,
                                                    ReadProgress progress);

}  // namespace twohop
