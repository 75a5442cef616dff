#pragma once

#include <cstdint>

#include "core/memory/prefetch.h"
#include "core/view/excerpt.h"

namespace twohop {

// The neighbours on one side of a vertex, as a GraphView gives them. In a split graph each method
// fetches only what it returns, so ask for the list only if its size or one member will not do.
class Adjacency {
 public:
  explicit Adjacency(const NeighbourSet& local) : local_(&local) {}
  Adjacency(Excerpt& excerpt, Vertex v, bool in) : excerpt_(&excerpt), v_(v), in_(in) {}

  uint32_t size() const { return excerpt_ == nullptr ? local_->size() : excerpt_->Degree(v_, in_); }
  bool Contains(Vertex x) const {
    return excerpt_ == nullptr ? local_->Contains(x) : excerpt_->HasNeighbour(v_, in_, x);
  }
  // All of them, unless the caller will read no more than `at_least`.
  const NeighbourSet& list(uint32_t at_least = UINT32_MAX) const {
    return excerpt_ == nullptr ? *local_ : excerpt_->Neighbours(v_, in_, at_least);
  }

  // These three bring what the methods above will read into the cache.
  void PrefetchSize() const {
    if (excerpt_ == nullptr) Prefetch(local_);
  }
  void PrefetchFor(Vertex x) const {
    if (excerpt_ == nullptr) local_->PrefetchFor(x);
  }
  void PrefetchList() const {
    if (excerpt_ == nullptr) PrefetchStart(local_->slots());
  }

 private:
  const NeighbourSet* local_ = nullptr;
  Excerpt* excerpt_ = nullptr;
  Vertex v_ = 0;
  bool in_ = false;
};

}  // namespace twohop
