#pragma once

#include <memory>

#include "server/storage/file_header.h"

namespace twohop {

// The file `head`, which records the last committed batch. The log alone cannot tell a write that
// a power cut tore from an acknowledged batch that was damaged later. With the marker, recovery
// truncates the first and reports the second.
//
// The file holds two copies on separate pages. Commits alternate between them, so one is intact.
class CommitMarker {
 public:
  // Returns the later of the intact copies.
  static absl::StatusOr<FileHeader> Read(Directory& directory);
  // Replaces the file atomically.
  static absl::StatusOr<CommitMarker> Create(Directory& directory, const FileHeader& header);

  // Writes and syncs `header`. The log must already be synced up to its sequence number.
  absl::Status Commit(const FileHeader& header);

 private:
  explicit CommitMarker(std::unique_ptr<File> file) : file_(std::move(file)) {}

  std::unique_ptr<File> file_;
  uint64_t next_offset_ = 0;
};

}  // namespace twohop
