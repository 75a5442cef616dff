#pragma once

#include <memory>

#include <absl/status/statusor.h>

#include "server/storage/directory.h"
#include "server/storage/label.h"

namespace twohop {

// The file that says how far the log is committed. A log alone cannot tell a write that the power
// cut short from an acknowledged batch that was damaged or lost later. With the head, the first is
// cut off and the second is never passed over.
//
// It holds two copies, on separate pages, which are overwritten in turn: one is always whole.
class Head {
 public:
  // The later of the intact copies.
  static absl::StatusOr<Label> Read(Directory& directory);
  // Replaces the file.
  static absl::StatusOr<Head> Create(Directory& directory, const Label& label);

  // Durably. The log must be synced this far already.
  absl::Status Commit(const Label& label);

 private:
  explicit Head(std::unique_ptr<File> file) : file_(std::move(file)) {}

  std::unique_ptr<File> file_;
  uint64_t next_offset_ = 0;
};

}  // namespace twohop
