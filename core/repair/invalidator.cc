#include "core/repair/invalidator.h"

#include <algorithm>

#include "core/memory/prefetch.h"

namespace twohop {

void Invalidator::Inspect(std::span<const Arc> arcs) {
  Pipeline(
      arcs,
      [&](Arc arc) {
        Prefetch(&store_->state(arc.tail));
        Prefetch(&store_->state(arc.head));
      },
      [&](Arc arc) {
        const VertexState& state = store_->state(arc.tail);
        if (!state.out.is_hub() || !own_->CountsStale(state)) return;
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
        if (!state.out.is_hub() || !own_->CountsStale(state) || !state.out.Contains(arc.head))
          return;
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

void Invalidator::StartTracing(std::span<const LostHash> lost) {
  while (!lost.empty()) {
    size_t count = 0;
    uint8_t highest = 0;
    for (; count < lost.size() && lost[count].row == lost[0].row; ++count)
      highest = std::max(highest, lost[count].hash.value);
    highest = std::min<uint8_t>(highest, MinRegisters::kNoCandidate - 1);
    to_trace_.Add({lost[0].row, highest, lost.first(count)});
    lost = lost.subspan(count);
  }
}

[[gnu::flatten]] void Invalidator::Trace() {
  to_trace_.SendSlice(
      *own_, [](const Loss& /*any*/) { return true; },
      [&](const Loss& loss, std::span<const Vertex> slots) {
        const NeighbourSet& targets = own_->in_neighbours(loss.row);
        size_t count = targets.size();
        if (targets.is_hub()) {
          const auto affected = [most = loss.highest](uint8_t entry) { return entry <= most; };
          count = store_->min_registers().Choose(slots, affected, positions_, targets_);
        } else {
          targets.CopyListTo(targets_.Reserve(NeighbourSet::kHubDegree));
          targets_.Commit(count);
        }
        losses_.AddCopies(&loss, count);
      });
  TraceListed();
  to_trace_.Compact();
}

void Invalidator::ClearCounts() {
  for (std::vector<StaleCount>& counts : stale_counts_) counts.clear();
}

[[gnu::flatten, gnu::noinline]] void Invalidator::TraceListed() {
  const std::span<const Vertex> slots = targets_.items();
  const std::span<const Loss* const> losses = losses_.items();
  const auto affected = [losses](uint8_t entry, size_t i) { return entry <= losses[i]->highest; };
  Pipeline(
      store_->min_registers().Select(slots, affected, positions_),
      [&](uint32_t i) { Prefetch(&store_->state(slots[i])); },
      [&](uint32_t i) {
        if (store_->state(slots[i]).out.is_hub())
          Prefetch(&store_->two_ball(slots[i])[losses[i]->hashes[0].hash.index]);
      },
      [&](uint32_t i) {
        const Vertex v = slots[i];
        if (!store_->state(v).out.is_hub()) {
          Add(v, 1);
          return;
        }
        const RegistersView ball = store_->two_ball(v);
        Add(v, static_cast<uint32_t>(std::ranges::count_if(
                   losses[i]->hashes,
                   [&](const LostHash& one) { return ball[one.hash.index] <= one.hash.value; })));
      });
  targets_.Clear();
  losses_.Clear();
}

void Invalidator::Add(Vertex v, uint32_t registers) {
  const Layout layout = store_->layout();
  if (registers > 0) stale_counts_[layout.ShardOf(v)].push_back({layout.RowOf(v), registers});
}

}  // namespace twohop
