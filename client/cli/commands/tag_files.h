// Reads a whole file of tags.

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/reader/edges/edge_sink.h"

namespace twohop {

struct TagRow {
  std::string id;
  std::string name;
  std::optional<int64_t> time;  // In seconds since 1970.
};

// With a `name`, it passes over the rows of other tags.
absl::StatusOr<std::vector<TagRow>> ReadTagFile(const std::string& path, const std::string& name,
                                                ReadOptions options);

}  // namespace twohop
