#include "core/repair/invalidator.h"

#include <algorithm>

#include "core/memory/prefetch.h"

namespace twohop {

void Invalidator::Inspect(std::span<const Arc> arcs) {
  for (std::vector<StaleCount>& counts : stale_counts_) counts.clear();
  Pipeline(
      arcs,
      [&](Arc arc) {
        Prefetch(&store_->state(arc.tail));
        Prefetch(&store_->state(arc.head));
      },
      [&](Arc arc) {
        const VertexState& state = store_->state(arc.tail);
        if (!state.stored) return;
        state.out.PrefetchFor(arc.head);
        PrefetchStart(store_->two_ball(arc.tail));
        if (store_->state(arc.head).out.is_hub()) {
          PrefetchStart(store_->one_ball(arc.head));
        } else {
          PrefetchStart(store_->state(arc.head).out.slots());
        }
      },
      [&](Arc arc) {
        const VertexState& state = store_->state(arc.tail);
        if (!state.stored || !state.out.Contains(arc.head)) return;
        Add(arc.tail, RegistersSetBy(store_->two_ball(arc.tail), arc.head));
      });
}

uint32_t Invalidator::RegistersSetBy(RegistersView ball, Vertex y) const {
  const NeighbourSet& neighbours = store_->state(y).out;
  if (neighbours.is_hub()) {
    const Comparison counts = Compare(ball, store_->one_ball(y));
    return static_cast<uint32_t>(ball.size()) - counts.a_larger - counts.both_empty;
  }
  const auto may_have_set = [&](Vertex z) {
    return ball[store_->hash(z).index] <= store_->hash(z).value;
  };
  return static_cast<uint32_t>(std::ranges::count_if(neighbours.slots(), may_have_set)) +
         (may_have_set(y) ? 1 : 0);
}

void Invalidator::Trace(std::span<const LostHash> lost) {
  constexpr size_t kLookahead = 4;
  while (!lost.empty()) {
    if (lost.size() > kLookahead) PrefetchStart(own_->in_neighbours(lost[kLookahead].row).slots());
    size_t count = 1;
    while (count < lost.size() && lost[count].row == lost[0].row) ++count;
    TraceOneVertex(lost.first(count));
    lost = lost.subspan(count);
  }
}

void Invalidator::TraceOneVertex(std::span<const LostHash> lost) {
  uint8_t highest = 0;
  for (const LostHash& one : lost) highest = std::max(highest, one.hash.value);
  const std::span<const Vertex> slots = own_->in_neighbours(lost[0].row).slots();
  Vertex* affected = affected_.Reserve(slots.size());
  size_t count = 0;
  store_->min_registers().Filter(slots, MinRegisters::PassUpTo(highest),
                                 [&](Vertex v, bool passes) {
                                   affected[count] = v;
                                   count += passes ? 1 : 0;
                                 });
  Pipeline(
      std::span(affected, count), [&](Vertex v) { Prefetch(&store_->state(v)); },
      [&](Vertex v) { Prefetch(&store_->two_ball(v)[lost[0].hash.index]); },
      [&](Vertex v) {
        const RegistersView ball = store_->two_ball(v);
        Add(v, static_cast<uint32_t>(std::ranges::count_if(lost, [&](const LostHash& one) {
              return ball[one.hash.index] <= one.hash.value;
            })));
      });
}

void Invalidator::Add(Vertex v, uint32_t registers) {
  const Layout layout = store_->layout();
  if (registers > 0) stale_counts_[layout.ShardOf(v)].push_back({layout.RowOf(v), registers});
}

}  // namespace twohop
