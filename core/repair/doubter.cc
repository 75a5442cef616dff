#include "core/repair/doubter.h"

#include <algorithm>

#include "core/memory/prefetch.h"

namespace twohop {

void Doubter::DoubtTails(std::span<const Arc> arcs) {
  for (std::vector<Doubt>& doubts : doubts_) doubts.clear();
  Pipeline(
      arcs,
      [&](Arc arc) {
        Prefetch(&store_->node(arc.tail));
        Prefetch(&store_->node(arc.head));
      },
      [&](Arc arc) {
        const Node& node = store_->node(arc.tail);
        if (!node.stored) return;
        node.out.PrefetchFor(arc.head);
        PrefetchStart(store_->two_ball(arc.tail));
        if (store_->node(arc.head).out.is_hub()) {
          PrefetchStart(store_->one_ball(arc.head));
        } else {
          PrefetchStart(store_->node(arc.head).out.slots());
        }
      },
      [&](Arc arc) {
        const Node& node = store_->node(arc.tail);
        if (!node.stored || !node.out.Contains(arc.head)) return;
        Add(arc.tail, RegistersWithin(store_->two_ball(arc.tail), arc.head));
      });
}

uint32_t Doubter::RegistersWithin(RegistersView ball, Vertex y) const {
  const NeighbourSet& neighbours = store_->node(y).out;
  if (neighbours.is_hub()) {
    const Comparison counts = Compare(ball, store_->one_ball(y));
    return static_cast<uint32_t>(ball.size()) - counts.a_larger - counts.both_empty;
  }
  const auto reaches = [&](Vertex z) {
    return ball[store_->token(z).index] <= store_->token(z).value;
  };
  return static_cast<uint32_t>(std::ranges::count_if(neighbours.slots(), reaches)) +
         (reaches(y) ? 1 : 0);
}

void Doubter::DoubtAudiences(std::span<const Loss> losses) {
  constexpr size_t kLookahead = 4;
  while (!losses.empty()) {
    if (losses.size() > kLookahead) PrefetchStart(own_->audience(losses[kLookahead].row).slots());
    size_t count = 1;
    while (count < losses.size() && losses[count].row == losses[0].row) ++count;
    DoubtAudience(losses.first(count));
    losses = losses.subspan(count);
  }
}

void Doubter::DoubtAudience(std::span<const Loss> losses) {
  uint8_t highest = 0;
  for (const Loss& loss : losses) highest = std::max(highest, loss.token.value);
  const std::span<const Vertex> slots = own_->audience(losses[0].row).slots();
  Vertex* listeners = listeners_.Room(slots.size());
  size_t count = 0;
  store_->floors().Sift(slots, Floors::ToReach(highest), [&](Vertex v, bool passes) {
    listeners[count] = v;
    count += passes ? 1 : 0;
  });
  Pipeline(
      std::span(listeners, count), [&](Vertex v) { Prefetch(&store_->node(v)); },
      [&](Vertex v) { Prefetch(&store_->two_ball(v)[losses[0].token.index]); },
      [&](Vertex v) {
        const RegistersView ball = store_->two_ball(v);
        Add(v, static_cast<uint32_t>(std::ranges::count_if(losses, [&](const Loss& loss) {
              return ball[loss.token.index] <= loss.token.value;
            })));
      });
}

void Doubter::Add(Vertex v, uint32_t registers) {
  const Layout layout = store_->layout();
  if (registers > 0) doubts_[layout.ShardOf(v)].push_back({layout.RowOf(v), registers});
}

}  // namespace twohop
