#include "core/update/receiver.h"

#include "core/memory/prefetch.h"

namespace twohop {
namespace {

// Fetches the default number of registers. With fewer, that runs harmlessly into the next sketch.
void PrefetchSketch(const uint8_t* registers) {
  for (int i = 0; i < GraphOptions().registers; i += kCacheLineBytes) Prefetch(registers + i);
}

}  // namespace

void Receiver::Receive(const Outbox::Pushes& pushes) {
  AddSketches(pushes.sketches.items());
  AddHashes(pushes.hashes.items());
}

void Receiver::AddHashes(std::span<const HashPush> pushes) {
  Pipeline(
      pushes, [&](HashPush push) { Prefetch(&own_->states[push.target]); },
      [&](HashPush push) {
        const VertexState& state = own_->states[push.target];
        if (!state.out.is_hub()) return;
        Prefetch(&own_->hubs.two_ball(state.hub)[push.hash.index]);
        Prefetch(&own_->hubs[state.hub]);
      },
      [&](HashPush push) {
        VertexState& state = own_->states[push.target];
        if (!state.out.is_hub()) {
          ranker_->OnCandidateChanged(push.target, state);
          return;
        }
        uint8_t& value = own_->hubs.two_ball(state.hub)[push.hash.index];
        if (push.hash.value <= value) return;
        own_->hubs[state.hub].two_ball_sum.Change(value, push.hash.value);
        AfterGrowth(push.target, state, std::exchange(value, push.hash.value));
      });
}

void Receiver::AddSketches(std::span<const SketchPush> pushes) {
  constexpr size_t kLookahead = 4;
  for (const SketchPush push : pushes) Prefetch(&own_->states[push.target]);
  for (size_t i = 0; i < pushes.size(); ++i) {
    if (i + kLookahead < pushes.size()) {
      const SketchPush soon = pushes[i + kLookahead];
      if (const VertexState& state = own_->states[soon.target]; state.out.is_hub()) {
        Prefetch(&own_->hubs[state.hub]);
        PrefetchSketch(own_->hubs.two_ball(state.hub).data());
        PrefetchSketch(soon.sketch);
      }
    }
    const auto [target, sketch] = pushes[i];
    VertexState& state = own_->states[target];
    if (!state.out.is_hub()) {
      ranker_->OnCandidateChanged(target, state);
      continue;
    }
    const Registers ball = own_->hubs.two_ball(state.hub);
    const uint8_t lowest =
        UniteAndSum(ball, {sketch, ball.size()}, own_->hubs[state.hub].two_ball_sum);
    if (lowest != kNothingReplaced) AfterGrowth(target, state, lowest);
  }
}

// Every shard reads the smallest registers, so a needless write would cost them all a cache line.
void Receiver::AfterGrowth(Row row, VertexState& state, uint8_t lowest_replaced) {
  uint8_t& entry = store_->min_registers()[store_->layout().VertexAt(own_->index, row)];
  if (lowest_replaced <= entry && own_->hubs[state.hub].two_ball_sum.empty() == 0) {
    if (const uint8_t least = MinRegisterOf(own_->hubs.two_ball(state.hub)); least != entry)
      entry = least;
  }
  ranker_->OnHubGrew(state);
}

}  // namespace twohop
