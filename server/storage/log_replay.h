#pragma once

#include "server/storage/file_header.h"
#include "server/storage/files.h"
#include "server/storage/read_progress.h"

namespace twohop {

// The size of the segments that hold batches after number `sequence`.
absl::StatusOr<uint64_t> BytesOfSegmentsAfter(Directory& directory, const FileList& files,
                                              uint64_t sequence);

// How far the local log could be replayed.
struct LogReplay {
  // Applies the logged batches that follow the graph's position, up to the first gap or damage.
  // Neither of those is a failure: the caller decides whether acknowledged batches are missing.
  static absl::StatusOr<LogReplay> Run(Directory& directory, const FileList& files,
                                       const FileHeader& header, Graph& graph,
                                       ReadProgress progress);

  // Names the file that should have held the batch after `intact`, for a replay with no damage.
  absl::Status ExplainEnd(const Directory& directory, const FileList& files, uint64_t intact) const;
  // Truncates the last segment to its intact part. It also syncs the segment, because the last
  // daemon may have died before syncing batches that have now been applied.
  absl::Status TruncateTail(Directory& directory) const;

  absl::Status damage;   // The damage that stopped the replay, or OK.
  uint64_t segment = 0;  // The last segment that was opened.
  uint64_t offset = 0;   // The end of that segment's intact part.
  uint64_t bytes = 0;    // The intact bytes of all the segments that were read.
};

}  // namespace twohop
