#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "twohop/answers.h"
#include "twohop/walk_parameters.h"
#include "twohop/window.h"

namespace twohop {

// What became of a number of changes.
struct EdgeCounts {
  uint64_t inserted = 0;
  uint64_t duplicates = 0;
  uint64_t self_loops = 0;
  uint64_t deleted = 0;
  uint64_t missing = 0;  // Edges to be deleted that were not there.
  uint64_t deleted_vertices = 0;
  uint64_t missing_vertices = 0;
  uint64_t edges_of_deleted_vertices = 0;
  // These four stay 0 without a window.
  uint64_t late = 0;  // Insertions from before the horizon, which changed nothing.
  uint64_t expired = 0;
  uint64_t expired_vertices = 0;  // Those that went with their last edge.
  uint64_t ahead = 0;  // Insertions so far ahead of an event clock that it did not follow them.
  uint64_t tagged = 0;
  uint64_t untagged = 0;
  uint64_t unchanged_tags = 0;  // Tags to be added that were there, or to be removed that were not.

  EdgeCounts& operator+=(const EdgeCounts& other);
  EdgeCounts operator-(const EdgeCounts& earlier) const;
  bool operator==(const EdgeCounts&) const = default;
};

// The work of Lazy-Alg. An update is one union of a 1-ball into a 2-ball.
struct UpdateCounts {
  uint64_t heavy = 0;      // Into an endpoint of a new edge.
  uint64_t threshold = 0;  // Into every neighbour of a vertex that reached the threshold.
  uint64_t random = 0;     // Into a random neighbour.
  uint64_t settling = 0;   // Into every neighbour, while settling.
  // Threshold and random updates that were left out because the 1-ball's sketch had not changed.
  uint64_t skipped = 0;
  // How many of the other updates reached a hub or a candidate that they might have changed.
  uint64_t applied = 0;
  // Entry i counts the threshold flushes that reached at most 2^i neighbours, and more than half
  // that many. Their sizes add up to `threshold`.
  std::array<uint64_t, 33> flushes_by_size{};
  uint64_t heap_operations = 0;  // Insertions, replacements and changed scores.

  // As the paper counts them: without settling, and with the insertion into a 1-ball that comes
  // with each heavy update.
  uint64_t unions() const { return 2 * heavy + threshold + random + skipped; }

  UpdateCounts& operator+=(const UpdateCounts& other);
};

// The work that deletions have caused: how many of each thing were rebuilt.
struct RepairCounts {
  uint64_t one_balls = 0;
  uint64_t two_balls = 0;
  uint64_t rankings = 0;  // Each is a scan of the graph.
  double seconds = 0;     // The time spent deleting and repairing.
};

struct ShardStats {
  uint64_t vertices = 0;
  uint64_t edges = 0;            // Each edge counts in the shard of one of its ends.
  uint64_t stored_sketches = 0;  // Hubs. Other 2-balls are assembled when asked for.
  uint64_t bytes = 0;
};

struct GraphStats {
  Position position;
  uint64_t vertices = 0;
  uint64_t edges = 0;
  // Edges that some 2-balls may still lack. An undirected edge counts once at each end.
  uint64_t pending_red_edges = 0;
  // These two count from the creation of this Graph.
  EdgeCounts edge_counts;
  UpdateCounts updates;
  std::vector<ShardStats> shards;
  // The sketches that deletions have left stale or a bulk load has not built yet, and one more if
  // the ranking is behind.
  uint64_t pending_repairs = 0;
  RepairCounts repairs;
  WindowState window;
  uint64_t tags = 0;                   // Pairs of an id and a tag.
  std::optional<WalkParameters> walk;  // Unless it is set, the graph has the defaults.
};

}  // namespace twohop
