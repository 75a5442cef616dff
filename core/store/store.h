#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/sketch/size_estimator.h"
#include "core/store/floors.h"
#include "core/store/shard_store.h"
#include "core/store/vertex.h"

namespace twohop {

// Twice the 2-hop harmonic score, which makes it an integer.
using Points = uint64_t;

inline Points PointsOf(uint64_t degree, uint64_t ball_size) { return degree + ball_size - 1; }

inline double ScoreOf(Points points) { return static_cast<double>(points) / 2; }

// Every shard's vertices, addressed by Vertex. It has no lock: see Engine.
class Store {
 public:
  explicit Store(const GraphOptions& options);

  const Layout& layout() const { return layout_; }
  const SizeEstimator& estimator() const { return estimator_; }
  ShardStore& shard(int index) { return *shards_[index]; }
  const ShardStore& shard(int index) const { return *shards_[index]; }
  const ShardStore& owner(Vertex v) const { return shard(layout_.ShardOf(v)); }
  Floors& floors() { return floors_; }
  const Floors& floors() const { return floors_; }

  int PartitionOf(const Key& key) const {
    return static_cast<int>(Reduce(Mix(Mix(key.word)), partitions_));
  }

  // Makes room for this many more vertices in any shard. No shard may be running.
  void Reserve(uint64_t more);
  // Adds a vertex with no edges. `key` belongs to this shard, and is not there yet.
  Vertex AddVertex(int shard, const Key& key);

  // `v` has no edges and stores no 2-ball. A later vertex will get its number.
  void EraseVertex(Vertex v);

  // Whoever keeps a Vertex while the graph changes notes erasures() with it, and asks before use.
  uint64_t erasures() const { return erasures_; }
  bool ErasedSince(Vertex v, uint64_t erasures) const {
    return erasures_ > erasures && erased_as_[v] > erasures;
  }

  bool Has(Vertex v) const {
    return layout_.ShardOf(v) < layout_.shards() && layout_.RowOf(v) < owner(v).size() &&
           !owner(v).dictionary.IsErased(layout_.RowOf(v));
  }
  void PrefetchSlot(uint64_t word) const {
    shard(layout_.OwnerOf(word)).dictionary.PrefetchSlot(word);
  }
  std::optional<Vertex> Find(const Key& key) const;
  std::optional<Vertex> Find(std::string_view id) const { return Find(Key::Of(id)); }
  std::string Id(Vertex v) const { return owner(v).dictionary.Id(layout_.RowOf(v)); }
  const Token& token(Vertex v) const { return tokens_[v]; }
  const Node& node(Vertex v) const { return owner(v).nodes[layout_.RowOf(v)]; }

  // Of a hub, and of a vertex that stores it.
  RegistersView one_ball(Vertex v) const { return owner(v).one_balls.Row(node(v).hub); }
  RegistersView two_ball(Vertex v) const { return owner(v).two_balls.Row(node(v).ball); }
  uint32_t doubts(Vertex v) const { return owner(v).doubts[node(v).ball]; }

  // The size of a vertex's 2-ball by its sketch: a whole number, and at least that of its 1-ball.
  uint64_t SketchSize(uint64_t degree, Tally tally) const {
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): positive, and far faster than llround.
    const auto estimate = static_cast<int64_t>(estimator_.Size(tally) + 0.5);
    return std::max<uint64_t>(estimate, degree + 1);
  }

  uint64_t ShardBytes(int index) const;
  uint64_t VertexCount() const;
  // Above every Vertex in use.
  uint64_t VertexLimit() const;

 private:
  Layout layout_;
  SizeEstimator estimator_;
  int partition_;
  int partitions_;
  std::vector<std::unique_ptr<ShardStore>> shards_;
  // By Vertex, since every shard looks up many of them.
  Column<Token> tokens_;
  Floors floors_;
  Column<uint64_t> erased_as_;  // The value of erasures_ that its last erasure brought.
  uint64_t erasures_ = 0;
};

}  // namespace twohop
