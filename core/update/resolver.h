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

  // The positions of the endpoints that belong to this shard, in order.
  std::span<const uint32_t> own_endpoints() const { return own_endpoints_; }
  // `endpoint` must be one of own_endpoints().
  Vertex VertexOf(size_t endpoint) const { return vertices_[endpoint]; }

 private:
  Store* store_;
  const ShardStore* own_;
  Layout layout_;
  int shard_;
  Scratch<uint32_t> endpoint_buffer_;
  std::span<const uint32_t> own_endpoints_;
  // Indexed by endpoint, with gaps for the other shards' endpoints. One array for all shards would
  // make their threads contend for its cache lines.
  std::vector<Vertex> vertices_;
};

}  // namespace twohop
