#pragma once

#include <cstddef>
#include <string>

#include <absl/container/btree_set.h>
#include <absl/container/flat_hash_map.h>

#include "core/store/store.h"

namespace twohop {

// Finds the leaves of one shard that can never enter the ranking, such as most of a celebrity's
// million followers. All leaves of one vertex tie, however it grows, and ties go by id. So once a
// ranking's worth of them have smaller ids, a leaf needs no scoring until its own edges change.
//
// It asks for twice that many, so that half of them can be deleted before a rescan is needed.
class TiedLeaves {
 public:
  TiedLeaves(const Store& store, size_t top_capacity)
      : store_(&store), top_capacity_(top_capacity) {}

  // `state` is that of `leaf`, which has one neighbour.
  bool IsOutranked(Vertex leaf, VertexState& state);
  // Call when any vertex loses an edge.
  void OnDegreeFell(VertexState& state) {
    losses_ += state.outranks_leaves ? 1 : 0;
    state.outranks_leaves = false;
  }

  // Whether every leaf that was found to be outranked still is.
  bool still_right() const { return losses_ <= top_capacity_; }
  // Starts again, after which every leaf must be looked at anew.
  void Clear();

 private:
  const Store* store_;
  size_t top_capacity_;
  // For each vertex with many in-neighbours, by its id: the smallest ids among its leaves.
  absl::flat_hash_map<std::string, absl::btree_set<std::string>> smallest_;
  size_t losses_ = 0;
};

}  // namespace twohop
