#pragma once

#include <optional>
#include <string_view>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/hash/hash.h>

#include "server/kafka/topic_message.h"

namespace twohop {

// Finds an insertion of an edge and a deletion of it, or of one of its ends, that are in different
// topic partitions and have the same timestamp. Replicas agree on their order, but nothing in the
// topic says which was sent first.
class TieDetector {
 public:
  struct Place {
    int partition;
    int64_t offset;
    ChangeKind kind;
  };

  explicit TieDetector(bool directed) : directed_(directed) {}

  // Takes the changes in the Merger's order. Returns an earlier one that `change` ties with.
  std::optional<Place> Note(const TopicMessage& message, const SingleChange& change) {
    constexpr size_t kMaxEntries = 1 << 14;
    if (std::exchange(timestamp_, message.timestamp) != message.timestamp ||
        last_.size() >= kMaxEntries) {
      last_.clear();
    }
    const Place place{message.partition, message.offset, change.kind};
    std::optional<Place> tie;
    const auto touch = [&](const Key& key) {
      const Place earlier =
          std::exchange(last_.try_emplace(absl::Hash<Key>()(key), place).first->second, place);
      if (earlier.partition != place.partition && earlier.kind != place.kind) tie = earlier;
    };
    if (change.kind != ChangeKind::kDeleteVertex) {
      const bool reversed = !directed_ && change.target < change.source;
      touch(reversed ? Key(change.target, change.source) : Key(change.source, change.target));
    }
    if (change.kind != ChangeKind::kDelete) {
      touch({change.source, ""});
      touch({change.target, ""});
    }
    return tie;
  }

 private:
  using Key = std::pair<std::string_view, std::string_view>;  // An edge, or a vertex and "".

  bool directed_;
  int64_t timestamp_ = 0;
  absl::flat_hash_map<size_t, Place> last_;  // By the hash of a Key, for this timestamp.
};

}  // namespace twohop
