#pragma once

#include <span>

#include "client/reader/edges/edge_sink.h"

namespace twohop {

// Streams the edges of the file at `path` ("-" for standard input) into `sink`. An error names the
// file, the line and the cause; like a notice, it may quote the file.
absl::StatusOr<ReadSummary> ReadEdges(const std::string& path, const ReadOptions& options,
                                      EdgeSink& sink);

// Reads as much of each regular file as could stop it, so that nothing is sent before a stop. Other
// faults are left for ReadEdges. Returns about how many edges there are, or 0 if a file is live.
absl::StatusOr<uint64_t> CheckEdgeFiles(std::span<const std::string> paths, ReadOptions options);

// Whether CheckEdgeFiles can read the file, and leave it to be read again.
bool CanCheck(const std::string& path);

}  // namespace twohop
