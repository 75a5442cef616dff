#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <absl/status/status.h>

#include "core/sketch/size_estimator.h"
#include "core/store/min_registers.h"
#include "core/store/partition.h"
#include "core/store/shard_store.h"
#include "core/store/small_numbers.h"
#include "core/store/tag_store.h"
#include "core/store/vertex.h"

namespace twohop {

// The vertices, edges and sketches of every shard, addressed by Vertex, and the tags. It has no
// lock of its own: Engine guards it, and docs/architecture.md says what each phase may read and
// write.
class Store {
 public:
  explicit Store(const GraphOptions& options);

  const Layout& layout() const { return layout_; }
  bool directed() const { return shard(0).directed; }
  bool reversed() const { return shard(0).reversed; }
  const SizeEstimator& estimator() const { return estimator_; }
  ShardStore& shard(int index) { return *shards_[index]; }
  const ShardStore& shard(int index) const { return *shards_[index]; }
  const ShardStore& owner(Vertex v) const { return shard(layout_.ShardOf(v)); }
  MinRegisters& min_registers() { return min_registers_; }
  const MinRegisters& min_registers() const { return min_registers_; }
  SmallNumbers& small_numbers() { return small_numbers_; }
  TagStore& tags() { return tags_; }
  const TagStore& tags() const { return tags_; }

  const Partition& partition() const { return partition_; }
  // As Partition's methods of these names. They stay right for an erased vertex.
  bool Owns(Vertex v) const {
    if (partition_.is_whole()) return true;
    const int owner = placements_[v].owner;
    return owner == partition_.index;
  }
  bool Counts(Vertex u, Vertex v) const {
    return partition_.is_whole() || partition_.Counts(placements_[u], placements_[v]);
  }

  // Fails if this many more vertices could take a shard past the last Vertex number.
  absl::Status CheckRoom(uint64_t more) const;
  // Makes room for this many more vertices in any shard. No phase may be running.
  void Reserve(uint64_t more);
  // Adds a vertex with no edges. `key` belongs to this shard, and is not there yet.
  Vertex AddVertex(int shard, const Key& key);

  // Erases a vertex that has no edges. A later vertex will get its number. Call CountErasures
  // first, under the same hold of the lock; each shard may then erase its own in a phase.
  void CountErasures() { ++erasures_; }
  void EraseVertex(Vertex v);

  // How many of this many rows may be erased ones before it pays to renumber the vertices. Under a
  // window, new vertices soon take the rows of expired ones.
  uint64_t SpareRows(uint64_t rows) const { return rows / (timed_ ? 2 : 16); }
  // These two are for compaction, and nobody may be keeping a Vertex. The first gives a vertex the
  // lowest free number in its shard, and returns that.
  Vertex MoveDown(Vertex v);
  // Drops a shard's rows from `rows` on, which are all erased.
  void Truncate(int shard, size_t rows);

  // Vertex numbers are reused. Code that keeps one while the graph changes must note erasures() at
  // the start, and check ErasedSince before it trusts the number again.
  uint64_t erasures() const { return erasures_; }
  bool ErasedSince(Vertex v, uint64_t erasures) const {
    return erasures_ > erasures && erased_as_[v] > erasures;
  }

  bool Has(Vertex v) const {
    return layout_.ShardOf(v) < layout_.shards() && layout_.RowOf(v) < owner(v).size() &&
           !owner(v).dictionary.IsErased(layout_.RowOf(v));
  }
  void PrefetchSlot(const Key& key) const {
    Prefetch(&small_numbers_[key.word]);
    shard(layout_.OwnerOf(key.word)).dictionary.PrefetchSlot(key);
  }
  std::optional<Vertex> Find(const Key& key) const;
  std::optional<Vertex> Find(std::string_view id) const { return Find(Key::Of(id)); }
  std::string Id(Vertex v) const { return owner(v).dictionary.Id(layout_.RowOf(v)); }
  // The result is valid until the graph changes.
  Key KeyOf(Vertex v) const { return owner(v).dictionary.KeyOf(layout_.RowOf(v)); }
  const VertexHash& hash(Vertex v) const { return hashes_[v]; }
  const VertexState& state(Vertex v) const { return owner(v).states[layout_.RowOf(v)]; }
  const NeighbourSet& in_neighbours(Vertex v) const {
    return owner(v).in_neighbours(layout_.RowOf(v));
  }
  // The targets of the edges from v, as they were given.
  const NeighbourSet& targets(Vertex v) const {
    return reversed() ? in_neighbours(v) : state(v).out;
  }

  // Whether the graph has a window, and so a time for each edge.
  bool timed() const { return timed_; }
  void set_timed(bool timed) { timed_ = timed; }
  // The time of an edge as it was given, or of a self-loop. One that is expiring has none.
  std::optional<EdgeTimes::Time> TimeOf(Vertex source, Vertex target) const {
    const Arc arc = ArcOf(source, target);
    return owner(arc.tail).times.Find(arc);
  }
  Arc ArcOf(Vertex source, Vertex target) const {
    return reversed() ? Arc{target, source} : shard(0).CountedArc(source, target);
  }

  // These are for hubs only.
  Hub& hub(Vertex v) { return shard(layout_.ShardOf(v)).hubs[state(v).hub]; }
  const Hub& hub(Vertex v) const { return owner(v).hubs[state(v).hub]; }
  RegistersView one_ball(Vertex v) const { return owner(v).hubs.one_ball(state(v).hub); }
  RegistersView two_ball(Vertex v) const { return owner(v).hubs.two_ball(state(v).hub); }
  // Whether the 2-ball has been built since the last bulk load. If not, it may lack any amount.
  bool IsBuilt(Vertex v) const { return state(v).hub >= owner(v).hubs.unbuilt(); }

  // Call after writing a stored 2-ball. Recomputes its RegisterSum and its smallest register.
  void SummariseTwoBall(Vertex v);

  // The size of a vertex's 2-ball by its sketch: a whole number, and at least that of its 1-ball.
  uint64_t SketchSize(uint64_t degree, RegisterSum register_sum) const {
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): positive, and far faster than llround.
    const auto estimate = static_cast<int64_t>(estimator_.Size(register_sum) + 0.5);
    return std::max<uint64_t>(estimate, degree + 1);
  }

  // Adds up count(shard) over the shards.
  template <typename Count>
  uint64_t Sum(Count count) const {
    uint64_t sum = 0;
    for (const auto& shard : shards_) sum += std::invoke(count, std::as_const(*shard));
    return sum;
  }
  uint64_t ShardBytes(int index) const;
  uint64_t VertexCount() const { return Sum(&ShardStore::vertices); }
  uint64_t EdgeCount() const { return Sum(&ShardStore::edges); }
  // These two add up, over the partitions, to the whole graph's.
  uint64_t OwnedVertices() const { return Sum(&ShardStore::owned_vertices); }
  uint64_t CountedEdges() const { return Sum(&ShardStore::counted_edges); }
  uint64_t StaleOneBalls() const {
    return Sum([](const ShardStore& shard) { return shard.hubs.stale_one_balls(); });
  }
  // Every Vertex in use is below this.
  uint64_t VertexLimit() const;

 private:
  void MoveTimes(Vertex from, Vertex to);

  Layout layout_;
  SizeEstimator estimator_;
  Partition partition_;
  std::vector<std::unique_ptr<ShardStore>> shards_;
  SmallNumbers small_numbers_;
  TagStore tags_;
  // These are indexed by Vertex and not split by shard, since every shard looks up many of them.
  Column<VertexHash> hashes_;
  MinRegisters min_registers_;
  Column<Partition::Placement> placements_;  // Empty unless the graph is split.
  Column<uint64_t> erased_as_;  // The value of erasures_ when the vertex was last erased.
  uint64_t erasures_ = 0;
  bool timed_ = false;
};

}  // namespace twohop
