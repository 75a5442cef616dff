#pragma once

#include "client/reader/edges/edge_sink.h"

namespace twohop {

struct ReadSummary {
  // How the file was read, in words: "gzip, UTF-8, comma-separated, header, columns 1 and 2".
  std::string description;
  uint64_t edges = 0;  // All that was sent, deletions included.
  uint64_t deletions = 0;
  uint64_t bad_lines = 0;  // A row with an empty id is counted here even without skip_bad_lines.
};

// Streams the edges of the file at `path` ("-" for standard input) into `sink`. An error names the
// file, the line and the cause; like a notice, it may quote the file.
absl::StatusOr<ReadSummary> ReadEdges(const std::string& path, const ReadOptions& options,
                                      EdgeSink& sink);

}  // namespace twohop
