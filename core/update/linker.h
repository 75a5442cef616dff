#pragma once

#include <span>

#include "core/memory/prefetch.h"
#include "core/store/one_ball.h"
#include "core/store/store.h"
#include "core/update/resolver.h"
#include "twohop/graph_stats.h"

namespace twohop {

// Adds a round's edges to one shard's adjacency and 1-balls, and reports each new one to `updates`:
//
//   OnHash(row, state, hash)    The sketch of the vertex's 1-ball has changed.
//   OnOutEdge(row, state)       It has gained an edge to another, whether or not that changed it.
//   OnInEdge(row, state, tail)  It has gained an edge from `tail`.
//   OnIsolated(row, state)      It may be new, and has no edge to another.
//
// The shards at the two ends of an edge each check their own end for a duplicate. Both see the same
// edges in the same order, so they agree without communicating.
template <typename Updates>
class Linker {
 public:
  Linker(Store& store, int shard, Updates& updates)
      : store_(&store), own_(&store.shard(shard)), updates_(&updates) {}

  // Returns what became of the edges. Each is counted by the shard at one of its ends only, and
  // by one graph partition.
  EdgeCounts Link(Resolver& resolver, std::span<const Resolver* const> all) {
    EdgeCounts counts;
    for (std::span<const HalfEdge> some; !(some = resolver.NextHalfEdges(all)).empty();) {
      counts += own_->directed ? Link<true>(some) : Link<false>(some);
    }
    own_->counted_edges += counts.inserted;
    own_->SortLargeHubs();
    return counts;
  }

 private:
  template <bool kDirected>
  [[gnu::flatten]] EdgeCounts Link(std::span<const HalfEdge> half_edges) {
    const Layout layout = store_->layout();
    const int shard = own_->index;
    const bool whole = store_->partition().is_whole();
    EdgeCounts counts;
    uint64_t edges = 0;
    Pipeline(
        half_edges,
        [&](const HalfEdge& half) {
          Prefetch(&store_->hash(half.other));
          if (kDirected) Prefetch(&own_->in[half.row]);
        },
        [&](const HalfEdge& half) {
          kDirected && !half.is_source ? own_->in[half.row].PrefetchFor(half.other)
                                       : PrefetchOneBall(half);
        },
        [&](const HalfEdge& half) {
          const Vertex x = layout.VertexAt(shard, half.row);
          VertexState& state = own_->states[half.row];
          const uint64_t counted = whole || store_->Counts(x, half.other) ? 1 : 0;
          if (half.other == x) {
            counts.self_loops += uint64_t{half.is_source};
          } else if (Insert<kDirected>(half, state)) {
            const uint64_t is_edge{kDirected ? half.is_source : x < half.other};
            edges += is_edge;
            counts.inserted += is_edge & counted;
          } else {
            counts.duplicates += half.is_source ? counted : 0;
          }
          if (state.out.size() == 0) updates_->OnIsolated(half.row, state);
        });
    own_->edges += edges;
    return counts;
  }

  void PrefetchOneBall(const HalfEdge& half) const {
    const VertexState& state = own_->states[half.row];
    state.out.PrefetchFor(half.other);
    if (state.out.is_hub()) {
      if (Updates::kKeepsDeltas) Prefetch(&own_->hubs[state.hub]);
      Prefetch(&own_->hubs.one_ball(state.hub)[store_->hash(half.other).index]);
    }
  }

  // An undirected edge is two arcs, so each of its ends is both a tail and a head.
  template <bool kDirected>
  bool Insert(const HalfEdge& half, VertexState& state) {
    if (!kDirected || half.is_source) {
      if (!AddNeighbour(*store_, *own_, half.row, state, half.other)) return false;
      const VertexHash& hash = store_->hash(half.other);
      if (AddToOneBall(*own_, state, hash)) updates_->OnHash(half.row, state, hash);
      updates_->OnOutEdge(half.row, state);
    } else if (!own_->in.Edit(half.row).Insert(half.other, own_->pool)) {
      return false;
    }
    if (!kDirected || !half.is_source) updates_->OnInEdge(half.row, state, half.other);
    return true;
  }

  Store* store_;
  ShardStore* own_;
  Updates* updates_;
};

}  // namespace twohop
