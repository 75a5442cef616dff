#include "core/query/two_ball.h"

#include <algorithm>

#include "core/store/assemble.h"

namespace twohop {

TwoBall::TwoBall(const Engine& engine, Vertex v)
    : engine_(&engine), stored_(engine.store().node(v).stored) {
  const Store& store = engine.store();
  if (stored_) {
    registers_ = store.owner(v).two_balls.Row(store.node(v).ball);
    tally_ = store.owner(v).standings[store.node(v).ball].tally;
    doubted_share_ =
        std::min(1.0, store.doubts(v) / static_cast<double>(registers_.size() - tally_.empty()));
    return;
  }
  const Registers sketch = std::span(assembled_).first(engine.options().registers);
  std::ranges::fill(sketch, 0);
  AssembleTwoBall(store, v, sketch);
  registers_ = sketch;
  tally_ = TallyOf(sketch);
}

}  // namespace twohop
