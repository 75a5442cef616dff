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
      half_edges, [&](const HalfEdge& half) { PrefetchNode(half); },
      [&](const HalfEdge& half) { PrefetchBall(half); },
      [&](const HalfEdge& half) {
        const Vertex x = store_->layout().VertexAt(shard_, half.row);
        const bool counts_here = own_->directed ? half.is_source : own_->Counts(x, half.other);
        const uint64_t once = counts_here ? 1 : 0;
        if (half.other == x) {
          counts.self_loops += half.is_source ? 1 : 0;
        } else if (Insert(half)) {
          counts.inserted += once;
        } else {
          counts.duplicates += once;
        }
      });
  return counts;
}

void Linker::PrefetchNode(const HalfEdge& half) const {
  Prefetch(&own_->nodes[half.row]);
  store_->floors().PrefetchFor(half.other);
  if (own_->directed) Prefetch(&own_->in[half.row]);
}

void Linker::PrefetchBall(const HalfEdge& half) const {
  const Node& node = own_->nodes[half.row];
  node.out.PrefetchFor(half.other);
  if (own_->directed) own_->in[half.row].PrefetchFor(half.other);
  if (node.out.is_hub()) {
    Prefetch(&own_->hub_news[node.hub]);
    Prefetch(&own_->one_balls.Row(node.hub)[half.other_token.index]);
  }
}

// An undirected edge is two arcs, so each of its ends is both a tail and a head.
bool Linker::Insert(const HalfEdge& half) {
  Node& node = own_->nodes[half.row];
  const bool is_tail = !own_->directed || half.is_source;
  const bool is_head = !own_->directed || !half.is_source;
  if (is_tail) {
    const Vertex x = store_->layout().VertexAt(shard_, half.row);
    if (!AddToOneBall(*store_, *own_, x, half.other, half.other_token)) return false;
    policy_.OnEdge(half.row, node, *light_);
  } else if (!own_->in[half.row].Insert(half.other, own_->pool)) {
    return false;
  }
  if (is_head) {
    // The tail's heavy update is listed here, where the 1-ball that it needs is at hand.
    outbox_->SendBall(half.row, node, half.other);
    ++counts_->heavy;
  }
  return true;
}

}  // namespace twohop
