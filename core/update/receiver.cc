#include "core/update/receiver.h"

#include <algorithm>

#include "core/memory/prefetch.h"
#include "core/store/assemble.h"

namespace twohop {

Receiver::Receiver(Store& store, int shard, size_t top_capacity, const Bar& bar)
    : store_(&store),
      own_(&store.shard(shard)),
      bar_(&bar),
      shard_(shard),
      heap_(store, top_capacity) {}

void Receiver::Receive(const Outbox& outbox) {
  Pipeline(
      outbox.PushesTo(shard_),
      [&](Push push) {
        Prefetch(&own_->nodes[push.target]);
        Prefetch(&FloorAt(push.target));
      },
      [&](Push push) { PrefetchFor(outbox, push); }, [&](Push push) { Apply(outbox, push); });
}

void Receiver::Adopt(Row row) {
  Node& node = own_->nodes[row];
  if (node.stored) {
    Recount(row, node);
  } else if (node.out.is_hub()) {
    StartStoring(row, node);
  }
}

void Receiver::HearLoudVertices() {
  const Layout layout = store_->layout();
  for (int shard = 0; shard < layout.shards(); ++shard) {
    const ShardStore& senders = store_->shard(shard);
    for (Row x = 0; x < senders.size(); ++x) {
      const uint32_t degree = senders.nodes[x].out.size();
      if (!bar_->IsLoud(degree)) continue;
      senders.audience(x).ForEach([&](Vertex v) {
        if (layout.ShardOf(v) != shard_) return;
        Node& node = own_->nodes[layout.RowOf(v)];
        if (!node.stored) node.loudest = std::max(node.loudest, degree);
      });
    }
  }
}

void Receiver::PrefetchFor(const Outbox& outbox, Push push) const {
  const Node& node = own_->nodes[push.target];
  if (!node.stored) return;
  const Parcel& parcel = outbox.ParcelOf(push);
  const RegistersView ball = own_->two_balls.Row(node.ball);
  const uint8_t floor = FloorAt(push.target);
  Prefetch(&own_->tallies[node.ball]);
  if (parcel.rest_ceiling > floor) {
    PrefetchStart(ball);
    PrefetchStart(RegistersView(parcel.sketch, ball.size()));
    return;
  }
  for (const Token token : outbox.TokensOf(parcel)) {
    Prefetch(token.value > floor ? &ball[token.index] : &floor);
  }
}

void Receiver::Apply(const Outbox& outbox, Push push) {
  Node& node = own_->nodes[push.target];
  const Parcel& parcel = outbox.ParcelOf(push);
  if (!node.stored) {
    node.loudest = std::max(node.loudest, parcel.degree);
    Review(push.target);
    return;
  }
  ++applied_;
  if (parcel.rest_ceiling <= FloorAt(push.target)) {
    AddTokens(push.target, node, outbox.TokensOf(parcel));
    return;
  }
  const Registers ball = own_->two_balls.Row(node.ball);
  if (Unite(ball, {parcel.sketch, ball.size()})) Recount(push.target, node);
}

void Receiver::AddTokens(Row row, const Node& node, std::span<const Token> tokens) {
  const Registers ball = own_->two_balls.Row(node.ball);
  const uint8_t floor = FloorAt(row);
  Tally& tally = own_->tallies[node.ball];
  uint8_t least_raised = UINT8_MAX;
  for (const Token token : tokens) {
    // A token at or below the floor is compared with that, so as not to fetch its register.
    const uint8_t before = *(token.value > floor ? &ball[token.index] : &floor);
    if (token.value <= before) continue;
    ball[token.index] = token.value;
    tally.Raise(before, token.value);
    least_raised = std::min(least_raised, before);
  }
  if (least_raised == UINT8_MAX) return;
  if (least_raised == floor && tally.empty() == 0) FloorAt(row) = FloorOf(ball);
  Rescore(row, node);
}

void Receiver::StartStoring(Row row, Node& node) {
  AssembleTwoBall(*store_, VertexAt(row), own_->AddTwoBall(node));
  Recount(row, node);
}

void Receiver::Recount(Row row, const Node& node) {
  const RegistersView ball = own_->two_balls.Row(node.ball);
  own_->tallies[node.ball] = TallyOf(ball);
  // Every shard reads the floors, so a needless write would cost them all a cache line.
  if (const uint8_t floor = FloorOf(ball); floor != FloorAt(row)) FloorAt(row) = floor;
  Rescore(row, node);
}

}  // namespace twohop
