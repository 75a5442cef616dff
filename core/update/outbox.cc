#include "core/update/outbox.h"

#include <algorithm>
#include <utility>

namespace twohop {

Outbox::Outbox(const Store& store, int shard, const RankThreshold& threshold)
    : store_(&store),
      own_(&store.shard(shard)),
      threshold_(&threshold),
      shard_(shard),
      pushes_(store.layout().shards()) {}

void Outbox::Seal() {
  const Layout layout = store_->layout();
  for (Scratch<Push>& pushes : pushes_) pushes.Clear();

  // Consecutive pushes with the same contents share a message. The distinct contents are collected
  // at the front of `queued`.
  const std::span<QueuedPush> queued = queued_.items();
  size_t messages = 0;
  Contents last{kNoVertex, Part::kWhole};
  for (const QueuedPush push : queued) {
    messages += push.contents == std::exchange(last, push.contents) ? 0 : 1;
    queued[messages - 1].contents = push.contents;
    pushes_[layout.ShardOf(push.target)].Add(
        {layout.RowOf(push.target), static_cast<uint32_t>(messages - 1)});
  }

  messages_.Clear();
  hashes_.Clear();
  for (const QueuedPush& push : queued.first(messages)) messages_.Add(Pack(push.contents));
  queued_.Clear();
}

Message Outbox::Pack(Contents contents) {
  const VertexState& state = own_->states[contents.sender];
  Message message{.degree = state.out.size(), .first_hash = static_cast<uint32_t>(hashes_.size())};
  VertexHash* const first = hashes_.Reserve(NeighbourSet::kHubDegree);
  VertexHash* next = first;
  const bool whole = contents.part == Part::kWhole;
  if (!state.out.is_hub()) {
    const std::span<const Vertex> neighbours = state.out.slots();
    if (whole) *next++ = store_->hash(store_->layout().VertexAt(shard_, contents.sender));
    for (const Vertex y : whole ? neighbours : neighbours.last(state.delta_size))
      *next++ = store_->hash(y);
  } else {
    const HubDelta& delta = own_->hub_deltas[state.hub];
    message.sketch = own_->one_balls.Row(state.hub).data();
    message.rest_max = whole ? state.max_register : delta.rest_max();
    if (!whole) next = std::ranges::copy(delta.highest(), next).out;
  }
  message.hash_count = static_cast<uint8_t>(next - first);
  hashes_.Commit(message.hash_count);
  return message;
}

}  // namespace twohop
