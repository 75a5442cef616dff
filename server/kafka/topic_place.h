#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <absl/status/statusor.h>

namespace twohop {

// What tells one message from another that has its offset in a topic that was made anew.
struct Landmark {
  bool operator==(const Landmark&) const = default;

  int64_t offset = 0;
  uint64_t fingerprint = 0;
};

struct PartitionPlace {
  bool operator==(const PartitionPlace&) const = default;

  int64_t next = 0;
  std::optional<Landmark> last;
};

// How much of a topic a graph holds. docs/formats.md has its form in a snapshot.
struct TopicPlace {
  static absl::StatusOr<TopicPlace> Decode(std::string_view bytes);
  std::string Encode() const;

  std::vector<int64_t> Offsets() const;
  bool operator==(const TopicPlace&) const = default;

  std::string topic;
  std::vector<PartitionPlace> partitions;
};

}  // namespace twohop
