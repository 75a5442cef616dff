#pragma once

#include <array>
#include <optional>

#include <absl/container/flat_hash_set.h>

#include "core/store/key.h"

namespace twohop {

// This is enough work to hide the cost of waiting between phases, and little enough that a query
// waits about a millisecond for it.
inline constexpr size_t kChangesPerRound = 2048;

// Consecutive changes of a batch, sorted by kind. Applying the three lists in this order gives the
// same graph as applying the changes one by one.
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
  size_t changes_taken() const { return changes_; }

 private:
  // Moves past the next change, unless it must start a new round.
  bool Take(EdgeBatch::Kind kind);

  const EdgeBatch* batch_;
  size_t changes_ = 0;
  std::array<size_t, 3> next_id_{};  // Indexed by EdgeBatch::Kind.

  // These hold hashes of what the round has taken so far. A collision only ends it sooner.
  absl::flat_hash_set<uint64_t> inserted_edges_;
  absl::flat_hash_set<uint64_t> inserted_ends_;
  absl::flat_hash_set<uint64_t> deleted_vertices_;
};

}  // namespace twohop
