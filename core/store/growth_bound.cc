#include "core/store/growth_bound.h"

#include <algorithm>

namespace twohop {
namespace {

// A new vertex takes this much in the columns, the dictionary and the lists of pending work. It
// also covers a list of neighbours that doubles, and an insertion's share of a table that is not
// yet nearly full.
constexpr uint64_t kBytesPerEnd = 160;
// A list of the largest size holds at least half a hub's neighbours.
constexpr uint64_t kLargestListBytes = NeighbourSet::kHubDegree * sizeof(Vertex);
// Erasing a vertex writes its entries in Store::erased_as_ and in the list of free rows, and may
// put it and its neighbours in the queue of candidates.
constexpr uint64_t kBytesPerErasure = 16;
// The buffers of one shard's slice of a flush or a repair, and its partly used slabs.
constexpr uint64_t kWorkingBytesPerShard = uint64_t{2} << 20;

}  // namespace

GrowthBound::GrowthBound(const GraphOptions& options)
    : layout_(options.shards),
      hub_bytes_(uint64_t{2} * options.registers + sizeof(Hub) + 2 * kLargestListBytes),
      working_bytes_(options.shards * kWorkingBytesPerShard) {}

// A large column takes a whole huge page at a time.
void GrowthBound::Update(const Store& store) {
  constexpr uint64_t kColumns = 8;
  constexpr uint64_t kFewErasedRows = 4096;
  store_bytes_ = store.Sum(&ShardStore::MemoryBytes);
  imminent_bytes_ = store.Sum([](const ShardStore& shard) {
    return shard.pool.imminent_bytes() + shard.times.MemoryBytes() / 5;
  });
  standing_bytes_ = store.Sum([](const ShardStore& shard) {
    return shard.vertices() * kBytesPerErasure + shard.in.AbsentBytes() +
           std::min(shard.MemoryBytes() / 8, kColumns * kHugePageBytes);
  });
  near_hubs_ =
      store.Sum([](const ShardStore& shard) { return shard.pool.BlocksOf(kLargestListBytes); });
  imminent_tag_bytes_ = store.tags().ImminentBytes();
  vertex_limit_ = store.VertexLimit();
  const uint64_t rows = store.Sum(&ShardStore::size);
  awaits_compaction_ =
      rows - store.VertexCount() > kFewErasedRows + std::max(rows / 8, store.SpareRows(rows));
}

uint64_t GrowthBound::ForNewEnds(uint64_t edges) const {
  const uint64_t ends = 2 * edges;
  const uint64_t new_hubs =
      std::min<uint64_t>(ends, near_hubs_ + ends / (NeighbourSet::kHubDegree / 2));
  return ends * kBytesPerEnd + new_hubs * hub_bytes_;
}

uint64_t GrowthBound::For(uint64_t edges) const {
  return working_bytes_ + standing_bytes_ + (edges > 0 ? imminent_bytes_ + ForNewEnds(edges) : 0);
}

uint64_t GrowthBound::MostBytesPerEdge() const { return 2 * (kBytesPerEnd + hub_bytes_); }

uint64_t GrowthBound::EdgesPerStep() const {
  const uint64_t allowed = std::max(uint64_t{8} << 20, store_bytes_ / 32);
  uint64_t edges = 16'384;
  while (ForNewEnds(edges) > allowed) edges /= 2;
  return edges;
}

// Tables that are loaded whole are fuller than those that grew and shrank, so more of them may seem
// about to double than ever did.
uint64_t GrowthBound::ForStep(uint64_t edges, uint64_t lone_vertices) const {
  return For(0) + std::min<uint64_t>(imminent_bytes_, store_bytes_ / 16) + ForNewEnds(edges) +
         lone_vertices * kBytesPerEnd;
}

bool GrowthBound::HasNumbersFor(uint64_t edges) const {
  return vertex_limit_ / layout_.VertexAt(0, 1) + 2 * edges <= layout_.max_rows() / 8 * 7;
}

}  // namespace twohop
