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

[[gnu::flatten]] void Receiver::Receive(const Outbox& outbox) {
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
  } else if (node.out.is_hub() && !node.unranked) {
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

void Receiver::PrefetchFor(const Outbox& outbox, Push push) {
  const Node& node = own_->nodes[push.target];
  if (!node.stored) {
    if (bar_->IsContender(node)) own_->dictionary.PrefetchId(push.target);
    return;
  }
  const Parcel& parcel = outbox.ParcelOf(push);
  const RegistersView ball = own_->two_balls.Row(node.ball);
  const uint8_t floor = FloorAt(push.target);
  Prefetch(&own_->standings[node.ball]);
  if (parcel.rest_ceiling > floor) {
    PrefetchStart(ball);
    PrefetchStart(RegistersView(parcel.sketch, ball.size()));
  } else if (floor == 0 && ball.size() <= kPrefetchedBytes) {
    PrefetchStart(ball);
  } else {
    for (const Token token : Above(floor, outbox.TokensOf(parcel))) Prefetch(&ball[token.index]);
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

// Whether a token raises its register cannot be predicted, so the loops do not branch on that.
void Receiver::AddTokens(Row row, const Node& node, std::span<const Token> tokens) {
  const Registers ball = own_->two_balls.Row(node.ball);
  const uint8_t floor = FloorAt(row);
  Tally& stored = own_->standings[node.ball].tally;
  Tally tally = stored;
  uint8_t least_seen = UINT8_MAX;
  for (const Token token : Above(floor, tokens)) {
    const uint8_t before = ball[token.index];
    const uint8_t after = std::max(before, token.value);
    ball[token.index] = after;
    tally.Change(before, after);
    least_seen = std::min(least_seen, before);
  }
  if (tally == stored) return;
  stored = tally;
  if (tally.empty() == 0 && least_seen == floor) FloorAt(row) = FloorOf(ball);
  Rescore(row, node);
}

std::span<const Token> Receiver::Above(uint8_t floor, std::span<const Token> tokens) {
  if (floor == 0) return tokens;
  size_t count = 0;
  for (const Token& token : tokens) {
    above_[count] = token;
    count += token.value > floor ? 1 : 0;
  }
  return {above_.data(), count};
}

[[gnu::noinline]] void Receiver::StartStoring(Row row, Node& node) {
  AssembleTwoBall(*store_, VertexAt(row), own_->AddTwoBall(row));
  Recount(row, node);
  // It may be in the heap with a score from before some deletions.
  heap_.Revise(ScoredAt(row, node, own_->standings[node.ball]));
}

void Receiver::OfferUnstored(Row row, const Node& node) {
  Points points = 0;
  if (node.out.size() == 1) {
    const Vertex hub = node.out.slots().front();
    const Tally tally = store_->owner(hub).one_ball_tallies[store_->node(hub).hub];
    points = PointsOf(1, store_->SketchSize(1, tally));
  }
  if (points >= heap_.least_points())
    heap_.Offer({points, own_->dictionary.IdStart(row), VertexAt(row)});
}

void Receiver::Recount(Row row, const Node& node) {
  const RegistersView ball = own_->two_balls.Row(node.ball);
  own_->standings[node.ball].tally = TallyOf(ball);
  // Every shard reads the floors, so a needless write would cost them all a cache line.
  if (const uint8_t floor = FloorOf(ball); floor != FloorAt(row)) FloorAt(row) = floor;
  Rescore(row, node);
}

}  // namespace twohop
