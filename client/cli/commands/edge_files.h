// The flags that say how to read edge files, and the preview of what they give.

#pragma once

#include <span>
#include <string>
#include <vector>

#include "client/cli/commands/commands.h"
#include "client/reader/edges/edge_sink.h"

namespace twohop {

absl::StatusOr<std::string> ParseNonEmpty(const std::string& text);

// Declares the flags that files of edges and of tags share.
void AddTableFlags(Flags& flags, ReadOptions& read);

struct FileFlags {
  explicit FileFlags(Flags& flags);

  std::vector<std::string> paths;
  ReadOptions read;
  bool dry_run = false;
};

// Prints how each file is read, its counts and its first rows. It needs no daemon.
absl::Status PreviewFiles(Format format, std::span<const std::string> paths,
                          const ReadOptions& options);

}  // namespace twohop
