#include "core/update/linker.h"

#include "core/memory/prefetch.h"
#include "core/store/one_ball.h"

namespace twohop {

Linker::Linker(Store& store, int shard, LazyPolicy policy, Outbox& outbox, LightUpdates& light,
               UpdateCounts& counts)
    : store_(&store),
      own_(&store.shard(shard)),
      shard_(shard),
      policy_(policy),
      outbox_(&outbox),
      light_(&light),
      counts_(&counts) {}

EdgeCounts Linker::Link(std::span<const HalfEdge> half_edges) {
  EdgeCounts counts;
  Pipeline(
      half_edges, [&](const HalfEdge& half) { PrefetchState(half); },
      [&](const HalfEdge& half) { PrefetchBall(half); },
      [&](const HalfEdge& half) {
        const Vertex x = store_->layout().VertexAt(shard_, half.row);
        const bool counts_here =
            own_->directed ? half.is_source : own_->CountsAsEdge(x, half.other);
        const uint64_t once = counts_here ? 1 : 0;
        if (half.other == x) {
          counts.self_loops += half.is_source ? 1 : 0;
        } else if (Insert(half)) {
          counts.inserted += once;
        } else {
          counts.duplicates += once;
        }
      });
  own_->edges += counts.inserted;
  own_->SortLargeHubs();
  return counts;
}

void Linker::PrefetchState(const HalfEdge& half) const {
  Prefetch(&own_->states[half.row]);
  store_->min_registers().PrefetchFor(half.other);
  if (own_->directed) Prefetch(&own_->in[half.row]);
}

void Linker::PrefetchBall(const HalfEdge& half) const {
  const VertexState& state = own_->states[half.row];
  state.out.PrefetchFor(half.other);
  if (own_->directed) own_->in[half.row].PrefetchFor(half.other);
  if (state.out.is_hub()) {
    Prefetch(&own_->hub_deltas[state.hub]);
    Prefetch(&own_->one_balls.Row(state.hub)[half.other_hash.index]);
  }
}

// An undirected edge is two arcs, so each of its ends is both a tail and a head.
bool Linker::Insert(const HalfEdge& half) {
  VertexState& state = own_->states[half.row];
  const bool is_tail = !own_->directed || half.is_source;
  const bool is_head = !own_->directed || !half.is_source;
  if (is_tail) {
    const Vertex x = store_->layout().VertexAt(shard_, half.row);
    if (!AddToOneBall(*store_, *own_, x, half.other, half.other_hash)) return false;
    policy_.OnEdge(half.row, state, *light_);
  } else if (!own_->in[half.row].Insert(half.other, own_->pool)) {
    return false;
  }
  if (is_head) {
    // The tail's heavy update needs the head's 1-ball, so the head's shard sends it.
    outbox_->SendBall(half.row, state, half.other);
    ++counts_->heavy;
  }
  return true;
}

}  // namespace twohop
