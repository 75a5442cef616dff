#pragma once

#include <optional>
#include <string_view>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/hash/hash.h>

#include "server/kafka/topic_message.h"

namespace twohop {

// Finds an insertion and a deletion of one edge that are in different topic partitions and have the
// same timestamp. Replicas agree on their order, but nothing in the topic says which was sent
// first.
class TieDetector {
 public:
  struct Place {
    int partition;
    int64_t offset;
    ChangeKind kind;
  };

  explicit TieDetector(bool directed) : directed_(directed) {}

  // Takes the changes in the Merger's order. Returns the earlier one that `change` ties with.
  std::optional<Place> Note(const TopicMessage& message, const SingleChange& change) {
    constexpr size_t kMaxEdges = 1 << 14;
    if (std::exchange(timestamp_, message.timestamp) != message.timestamp ||
        last_.size() >= kMaxEdges)
      last_.clear();
    using Ends = std::pair<std::string_view, std::string_view>;
    Ends ends(change.source, change.target);
    if (!directed_ && ends.second < ends.first) std::swap(ends.first, ends.second);
    const Place place{message.partition, message.offset, change.kind};
    const Place earlier =
        std::exchange(last_.try_emplace(absl::Hash<Ends>()(ends), place).first->second, place);
    if (earlier.partition == place.partition || earlier.kind == place.kind) return std::nullopt;
    return earlier;
  }

 private:
  bool directed_;
  int64_t timestamp_ = 0;
  absl::flat_hash_map<size_t, Place> last_;  // By the hash of the edge, for this timestamp.
};

}  // namespace twohop
