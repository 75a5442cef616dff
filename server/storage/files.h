// The names in a data directory, and how a file comes to have one.

#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>

#include "server/storage/directory.h"

namespace twohop {

inline constexpr const char* kHeadName = "head";
inline constexpr const char* kTemporarySuffix = ".tmp";

// Each is named by its Label::sequence.
std::string SegmentName(uint64_t sequence);
std::string SnapshotName(uint64_t sequence);

// Files with other names are left alone.
struct Inventory {
  static absl::StatusOr<Inventory> Of(Directory& directory);

  bool has_head = false;
  std::vector<uint64_t> segments;   // Ascending.
  std::vector<uint64_t> snapshots;  // Ascending.
  std::vector<std::string> temporaries;
  std::vector<std::string> set_aside;
};

// Gives `name` the bytes that `fill` writes, durably, or else leaves it whole as it was or would
// be.
absl::Status WriteAtomically(Directory& directory, const std::string& name,
                             absl::FunctionRef<absl::Status(File&)> fill);

// Renames a file out of the inventory, to NAME.damaged-N, and returns the new name.
absl::StatusOr<std::string> SetAside(Directory& directory, const std::string& name);

}  // namespace twohop
