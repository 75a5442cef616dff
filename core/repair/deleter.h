#pragma once

#include <chrono>
#include <span>
#include <vector>

#include "core/repair/arc.h"
#include "core/store/key.h"
#include "core/update/shards.h"

namespace twohop {

// Drives the shards through deletions, and through the repairs that those call for.
//
// The adjacency is right after each round. Sketches are only marked as in doubt, and are mended
// lazily. Whatever scans a hub's neighbours only reads, and runs beside the queries. No flush may
// be under way.
class Deleter {
 public:
  Deleter(Store& store, Shards& shards, const GraphOptions& options)
      : store_(&store), shards_(&shards), options_(&options) {}

  void DeleteEdges(const Endpoints& edges, Turn& turn);
  void DeleteVertices(const Endpoints& vertices, Turn& turn);
  // Does a part of what is pending.
  void RepairSome(Turn& turn);

  // The sketches in doubt, and 1 if the ranking is.
  uint64_t pending() const;
  const EdgeCounts& counts() const { return counts_; }
  RepairCounts repairs() const;

 private:
  std::vector<Arc> EdgesOf(std::span<const Vertex> vertices) const;
  // Returns how many were there.
  uint64_t Unlink(std::span<const Arc> edges, Turn& turn);
  void FollowLosses(size_t items, Turn& turn);
  void MendDue(Turn& turn);
  void CheckRanking(Turn& turn);
  void Rerank(Turn& turn);

  Store* store_;
  Shards* shards_;
  const GraphOptions* options_;
  EdgeCounts counts_;

  bool ranking_in_doubt_ = false;
  uint64_t falls_checked_ = 0;
  uint64_t unlinked_since_rerank_ = 0;
  uint64_t reranks_ = 0;
  std::chrono::steady_clock::duration time_spent_{};
};

}  // namespace twohop
