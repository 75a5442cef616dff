#pragma once

#include <array>
#include <optional>

#include <absl/container/flat_hash_set.h>

#include "core/store/key.h"

namespace twohop {

// Enough work to hide the cost of the barriers, and little enough to keep queries waiting for about
// a millisecond.
inline constexpr size_t kChangesPerRound = 2048;

// Consecutive changes, sorted by kind. Applied in this order, they have the effect of their own.
struct Round {
  Endpoints deleted_edges;
  Endpoints deleted_vertices;
  Endpoints inserted_edges;
};

// Cuts a batch into rounds. A round ends early at a deletion that cannot be moved to its front,
// because an earlier change in it concerns the same edge or vertex.
class Rounds {
 public:
  explicit Rounds(const EdgeBatch& batch) : batch_(&batch) {}

  std::optional<Round> Next();

 private:
  // Moves past the next change, unless it must start a new round.
  bool Take(EdgeBatch::Kind kind);

  const EdgeBatch* batch_;
  size_t changes_ = 0;
  std::array<size_t, 3> next_id_{};  // By EdgeBatch::Kind.

  // Of the round so far, as hashes. A collision only ends it sooner.
  absl::flat_hash_set<uint64_t> inserted_edges_;
  absl::flat_hash_set<uint64_t> inserted_ends_;
  absl::flat_hash_set<uint64_t> deleted_vertices_;
};

}  // namespace twohop
