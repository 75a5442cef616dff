#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/ranking/ranker.h"
#include "core/store/key.h"
#include "core/threads/per_shard.h"
#include "core/update/eager_hubs.h"
#include "core/update/lazy_updates.h"
#include "core/update/linker.h"
#include "core/update/receiver.h"
#include "core/update/resolver.h"
#include "core/update/time_stamper.h"
#include "twohop/graph_stats.h"

namespace twohop {

// Runs Lazy-Alg on rounds of new edges. A round goes through these phases:
//
//   resolve   Resolver       Ids become vertices.
//   link      Linker         1-balls grow, and LazyPolicy decides which 2-balls are to be updated.
//             TimeStamper    Under a window, the edges get their times.
//   send      LightUpdates   Those updates are listed in the shard's Outbox, as pushes.
//   receive   Receiver       Each shard applies the pushes aimed at it, and tells the ranking.
//
// A shard goes from link to send without waiting. A large flush is sent and received in slices,
// with queries in between. A bulk load runs only the first two phases. docs/architecture.md says
// what each phase may read and write.
//
// The const methods need the graph's lock, shared or exclusive, and the others need it exclusively.
class Inserter {
 public:
  // `store`, `pool` and `ranker` outlive the inserter.
  Inserter(Store& store, ForkJoinPool& pool, Ranker& ranker, const GraphOptions& options);

  // `times` has one for each edge, or is empty. When this returns, no flush is under way.
  void Insert(const Endpoints& edges, std::span<const int64_t> times, WriteLock& lock);
  // Flushes some of the vertices that still have red edges.
  void SettleSome(WriteLock& lock);
  // Adds the edges to the adjacency and the 1-balls alone. The Builder must see to the rest.
  void Load(const Endpoints& edges, std::span<const int64_t> times);
  // The hubs whose degree reached a power of two during the last call of Load.
  std::span<const Row> doubled_hubs(int shard) const { return shards_[shard].loaded.doubled_hubs; }

  // Starts to keep times, with this one for the edges that are there, or stops.
  void KeepTimes(std::optional<int64_t> time);

  // Deletions adjust a shard's red edges through this.
  LightUpdates& light_updates(int shard) { return shards_[shard].lazy.light(); }
  void FreeBuffers(int shard) {
    shards_[shard].resolver.FreeBuffers();
    shards_[shard].lazy.light().FreeBuffers();
    shards_[shard].lazy.announcer().FreeBuffers();
  }

  uint64_t red_edges() const;
  // Whether SettleSome has anything to do, if only to empty its lists.
  bool has_work() const;
  // The edges of a round whose flushes are still being sent. They already count as black.
  uint64_t edges_being_flushed() const { return edges_being_flushed_; }
  EdgeCounts edge_counts() const;
  UpdateCounts update_counts() const;

 private:
  // What a bulk load does about each edge that the Linker adds.
  struct LoadUpdates {
    static constexpr bool kKeepsDeltas = false;

    void OnHash(Row /*row*/, const VertexState& /*state*/, const VertexHash& /*hash*/) const {}
    void OnOutEdge(Row row, const VertexState& state) {
      const uint32_t degree = state.out.size();
      if ((degree & ((degree - 1) | (NeighbourSet::kHubDegree - 1))) == 0)
        doubled_hubs.push_back(row);
    }
    void OnInEdge(Row /*row*/, const VertexState& /*state*/, Vertex /*tail*/) const {}
    void OnIsolated(Row /*row*/, const VertexState& /*state*/) const {}

    std::vector<Row> doubled_hubs;
  };

  struct alignas(kCacheLineBytes) Shard {
    Shard(Store& store, int shard, Ranker& ranker, const EagerHubs& eager,
          const GraphOptions& options);

    int index;
    EdgeCounts edge_counts;
    Resolver resolver;
    TimeStamper stamper;
    LazyUpdates lazy;
    LoadUpdates loaded;
    Receiver receiver;
  };

  // Returns the number of edges.
  size_t Resolve(const Endpoints& edges);
  void Receive(size_t items);
  void FinishFlushes(WriteLock& lock);

  Store* store_;
  Ranker* ranker_;
  EagerHubs eager_;
  PerShard<Shard> shards_;
  std::vector<const Resolver*> resolvers_;
  uint64_t edges_being_flushed_ = 0;
};

}  // namespace twohop
