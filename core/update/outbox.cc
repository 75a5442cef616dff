#include "core/update/outbox.h"

namespace twohop {
namespace {

std::span<const Vertex> ListedBy(Message message, const VertexState& sender) {
  return sender.out.slots().subspan(message.first == Message::kWholeBall ? 0 : message.first);
}

}  // namespace

Outbox::Outbox(const Store& store, int shard)
    : store_(&store), own_(&store.shard(shard)), pushes_(store.layout().shards()) {}

void Outbox::Send(Message message, std::span<const Vertex> targets) {
  const auto may_change = [most = message.max_register](uint8_t entry) { return entry < most; };
  messages_.AddCopies(message,
                      store_->min_registers().Choose(targets, may_change, positions_, targets_));
}

[[gnu::flatten]] size_t Outbox::Seal() {
  for (Pushes& pushes : pushes_) {
    pushes.hashes.Clear();
    pushes.sketches.Clear();
  }
  const std::span<const Vertex> targets = targets_.items();
  const std::span<const Message> messages = messages_.items();
  const std::span<const uint32_t> kept = store_->min_registers().Select(
      targets, [messages](uint8_t entry, size_t i) { return entry < messages[i].max_register; },
      positions_);
  Pipeline(
      kept, [&](uint32_t i) { Prefetch(&own_->states[messages[i].sender]); },
      [&](uint32_t i) { PrefetchFor(messages[i]); },
      [&](uint32_t i) { Deliver(messages[i], targets[i]); });
  targets_.Clear();
  messages_.Clear();
  return kept.size();
}

void Outbox::FreeBuffers() {
  targets_.Free();
  messages_.Free();
  positions_.Free();
  pushes_ = std::vector<Pushes>(pushes_.size());
}

void Outbox::PrefetchFor(Message message) const {
  const VertexState& sender = own_->states[message.sender];
  if (sender.out.is_hub()) {
    Prefetch(&own_->hubs[sender.hub]);
  } else {
    for (const Vertex y : ListedBy(message, sender)) Prefetch(&store_->hash(y));
  }
}

// Whether a hash is high enough cannot be predicted, so these loops do not branch on that.
void Outbox::Deliver(Message message, Vertex target) {
  const Layout layout = store_->layout();
  const Row row = layout.RowOf(target);
  const uint8_t min_register = store_->min_registers()[target];
  const VertexState& sender = own_->states[message.sender];
  Pushes& pushes = pushes_[layout.ShardOf(target)];
  HashPush* const next = pushes.hashes.Reserve(NeighbourSet::kHubDegree);
  size_t count = 0;
  const auto add = [&](VertexHash hash) {
    next[count] = {row, hash};
    count += hash.value > min_register ? 1 : 0;
  };
  if (!sender.out.is_hub()) {
    if (message.first == Message::kWholeBall)
      add(store_->hash(layout.VertexAt(own_->index, message.sender)));
    for (const Vertex y : ListedBy(message, sender)) add(store_->hash(y));
  } else if (const HubDelta& delta = own_->hubs[sender.hub].delta;
             message.first == Message::kHubDelta && delta.rest_max() <= min_register) {
    for (const VertexHash hash : delta.highest()) add(hash);
  } else {
    pushes.sketches.Add({row, own_->hubs.one_ball(sender.hub).data()});
  }
  pushes.hashes.Commit(count);
}

}  // namespace twohop
