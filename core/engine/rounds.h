#pragma once

#include <array>
#include <optional>

#include <absl/container/flat_hash_set.h>

#include "core/store/key.h"

namespace twohop {

// A query waits about a millisecond for a round of this many changes.
inline constexpr size_t kChangesPerRound = 2048;
// In a longer round the shards' loads even out, and ingest is a tenth faster.
inline constexpr size_t kInsertionsPerLongRound = 8192;
// In a shorter one ingest is a tenth slower.
inline constexpr size_t kInsertionsPerShortRound = 384;

// Consecutive changes of a batch, sorted by kind. Applying the three lists in this order gives the
// same graph as applying the changes one by one.
struct Round {
  Endpoints deleted_edges;
  Endpoints deleted_vertices;
  Endpoints inserted_edges;
  std::span<const int64_t> times;  // Of those, if the batch has a time for every insertion.
};

// Cuts a batch into rounds. A round ends early at a deletion that cannot be moved to its front,
// because an earlier change in it concerns the same edge or vertex. Changes to tags are passed
// over.
class Rounds {
 public:
  explicit Rounds(const EdgeBatch& batch) : batch_(&batch) {}

  // `insertions` is the round's length if the batch holds nothing else.
  std::optional<Round> Next(size_t insertions = kChangesPerRound);
  size_t changes_taken() const { return changes_; }

 private:
  // Moves past the next change, unless it must start a new round.
  bool Take(EdgeBatch::Kind kind);

  const EdgeBatch* batch_;
  size_t changes_ = 0;
  std::array<size_t, EdgeBatch::kKinds> next_id_{};

  // These hold hashes of what the round has taken so far. A collision only ends it sooner.
  absl::flat_hash_set<uint64_t> inserted_edges_;
  absl::flat_hash_set<uint64_t> inserted_ends_;
  absl::flat_hash_set<uint64_t> deleted_vertices_;
};

}  // namespace twohop
