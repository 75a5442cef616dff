#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/store/key.h"
#include "core/store/store.h"

namespace twohop {

// One end of an edge, as the shard that owns that end sees it.
struct HalfEdge {
  Row row;
  Vertex other;
  bool is_source;
};

// Turns a round's edges into the half edges of one shard, in two phases.
class Resolver {
 public:
  Resolver(Store& store, int shard) : store_(&store), own_(&store.shard(shard)) {}

  // Looks up the endpoints that belong to this shard, and creates the new ones.
  void Resolve(const Endpoints& endpoints);

  // Joins the next few hundred of those with their other ends, which `all` have resolved, and
  // fetches their states. Returns none at the end. The half edges come grouped by their vertex's
  // degree, which makes the branches of later loops predictable. Those of one vertex keep their
  // order.
  std::span<const HalfEdge> NextHalfEdges(std::span<const Resolver* const> all);

  // The vertex at any endpoint, once `all` have resolved theirs.
  Vertex VertexAt(size_t endpoint, std::span<const Resolver* const> all) const {
    return all[owners_[endpoint]]->vertices_[endpoint];
  }

  // Call between rounds.
  void FreeBuffers() { *this = Resolver(*store_, own_->index); }

 private:
  // The memory that this many touch fits the first-level cache and the TLB.
  static constexpr size_t kHalfEdgesAtOnce = 512;

  // The lowest degree in each group.
  static constexpr auto kGroupsFrom =
      std::to_array<uint32_t>({0, 1, 2, 3, 4, 9, 17, NeighbourSet::kHubDegree, 256, 1024});
  static constexpr size_t kGroups = kGroupsFrom.size();

  static size_t GroupOf(uint32_t degree);
  void FindOwnEndpoints(std::span<const uint64_t> words);
  // Resolves those that SmallNumbers knows, and returns the others.
  std::span<const uint32_t> FindSmallNumbers(std::span<const uint64_t> words);

  Store* store_;
  const ShardStore* own_;
  std::span<const uint32_t> own_endpoints_;
  std::vector<uint32_t> endpoint_buffer_;
  std::vector<uint32_t> unknown_;
  std::vector<Dictionary::Lookup> lookups_;  // For each of unknown_.
  // These two are indexed by endpoint, and the second has gaps for the other shards' endpoints. One
  // array for all shards would make their threads contend for its cache lines.
  std::vector<uint16_t> owners_;
  std::vector<Vertex> vertices_;
  std::array<HalfEdge, kGroups * kHalfEdgesAtOnce> half_edges_{};
};

}  // namespace twohop
