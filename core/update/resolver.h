#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/memory/scratch.h"
#include "core/store/key.h"
#include "core/store/store.h"

namespace twohop {

// Looks up those endpoints of a round that belong to one shard, and creates the new ones.
class Resolver {
 public:
  Resolver(Store& store, int shard)
      : store_(&store), own_(&store.shard(shard)), layout_(store.layout()), shard_(shard) {}

  void Resolve(const Endpoints& endpoints);

  // The shard's endpoints, in order.
  std::span<const uint32_t> own_endpoints() const { return own_endpoints_; }
  // `endpoint` is one of the shard's.
  Vertex VertexOf(size_t endpoint) const { return vertices_[endpoint]; }

 private:
  Store* store_;
  const ShardStore* own_;
  Layout layout_;
  int shard_;
  Scratch<uint32_t> endpoint_room_;
  std::span<const uint32_t> own_endpoints_;
  // Each shard has its own, with gaps: threads that filled one together would fight over its lines.
  std::vector<Vertex> vertices_;
};

}  // namespace twohop
