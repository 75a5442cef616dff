#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <absl/status/status.h>

#include "twohop/answers.h"

namespace twohop {

inline constexpr size_t kMaxTagNameBytes = 64;

// Checks that `name` is 1 to kMaxTagNameBytes bytes of UTF-8.
absl::Status CheckTagName(std::string_view name);

struct VertexTag {
  std::string id;
  std::string tag;
  int64_t time = 0;  // When it became known.

  auto operator<=>(const VertexTag&) const = default;
};

struct TagCount {
  std::string tag;
  uint64_t count = 0;  // The ids that have it, whether they are in the graph or not.

  bool operator==(const TagCount&) const = default;
};

struct VertexTags {
  Position position;
  std::vector<VertexTag> tags;  // In the order of the ids, and then in byte order of name.
};

struct TagCounts {
  Position position;
  std::vector<TagCount> tags;  // In byte order of name.
};

}  // namespace twohop
