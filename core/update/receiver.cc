#include "core/update/receiver.h"

#include <algorithm>

#include "core/memory/prefetch.h"

namespace twohop {

[[gnu::flatten]] void Receiver::Receive(const Outbox& outbox) {
  Pipeline(
      outbox.PushesTo(shard_),
      [&](Push push) {
        Prefetch(&own_->states[push.target]);
        Prefetch(&MinRegisterAt(push.target));
      },
      [&](Push push) { PrefetchFor(outbox, push); }, [&](Push push) { Apply(outbox, push); });
}

void Receiver::PrefetchFor(const Outbox& outbox, Push push) {
  const VertexState& state = own_->states[push.target];
  if (!state.stored) {
    ranker_->PrefetchUnstored(push.target);
    return;
  }
  const Message& message = outbox.MessageOf(push);
  const RegistersView ball = own_->two_balls.Row(state.ball);
  const uint8_t min_register = MinRegisterAt(push.target);
  Prefetch(&own_->summaries[state.ball]);
  if (message.rest_max > min_register) {
    PrefetchStart(ball, 2 * kPrefetchedBytes);
    PrefetchStart(RegistersView(message.sketch, ball.size()), 2 * kPrefetchedBytes);
  } else if (min_register == 0 && ball.size() <= kPrefetchedBytes) {
    PrefetchStart(ball);
  } else {
    for (const VertexHash hash : Above(min_register, outbox.HashesOf(message)))
      Prefetch(&ball[hash.index]);
  }
}

void Receiver::Apply(const Outbox& outbox, Push push) {
  const VertexState& state = own_->states[push.target];
  const Message& message = outbox.MessageOf(push);
  if (!state.stored) {
    ranker_->OnNeighbourGrew(push.target, message.degree);
    return;
  }
  ++applied_;
  if (message.rest_max <= MinRegisterAt(push.target)) {
    AddHashes(push.target, state, outbox.HashesOf(message));
    return;
  }
  const Registers ball = own_->two_balls.Row(state.ball);
  if (!Unite(ball, {message.sketch, ball.size()})) return;
  store_->SummariseTwoBall(VertexAt(push.target));
  ranker_->OnTwoBallGrew(push.target, state);
}

// Whether a hash raises its register cannot be predicted, so these loops do not branch on that.
void Receiver::AddHashes(Row row, const VertexState& state, std::span<const VertexHash> hashes) {
  const Registers ball = own_->two_balls.Row(state.ball);
  const uint8_t min_register = MinRegisterAt(row);
  RegisterSum& stored = own_->summaries[state.ball].register_sum;
  RegisterSum register_sum = stored;
  uint8_t least_seen = UINT8_MAX;
  for (const VertexHash hash : Above(min_register, hashes)) {
    const uint8_t before = ball[hash.index];
    const uint8_t after = std::max(before, hash.value);
    ball[hash.index] = after;
    register_sum.Change(before, after);
    least_seen = std::min(least_seen, before);
  }
  if (register_sum == stored) return;
  stored = register_sum;
  if (register_sum.empty() == 0 && least_seen == min_register)
    MinRegisterAt(row) = MinRegisterOf(ball);
  ranker_->OnTwoBallGrew(row, state);
}

std::span<const VertexHash> Receiver::Above(uint8_t min_register,
                                            std::span<const VertexHash> hashes) {
  if (min_register == 0) return hashes;
  size_t count = 0;
  for (const VertexHash& hash : hashes) {
    above_[count] = hash;
    count += hash.value > min_register ? 1 : 0;
  }
  return {above_.data(), count};
}

}  // namespace twohop
