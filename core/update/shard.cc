#include "core/update/shard.h"

namespace twohop {

Shard::Shard(Store& store, int index, const GraphOptions& options, const Bar& bar)
    : own_(&store.shard(index)),
      layout_(store.layout()),
      index_(index),
      resolver_(store, index),
      outbox_(store, index, bar),
      light_(store, index, outbox_, update_counts_),
      linker_(store, index, LazyPolicy(options.phi, options.k), outbox_, light_, update_counts_),
      receiver_(store, index, options.top_capacity, bar),
      unlinker_(store, index, options.phi, light_),
      doubter_(store, index),
      mender_(store, index, options.phi, receiver_) {}

void Shard::Link(const Endpoints& endpoints, All shards) {
  const std::span<const uint64_t> words = endpoints.words();
  for (const uint32_t endpoint : resolver_.own_endpoints()) {
    const uint32_t other = endpoint ^ 1;
    half_edges_.Add({.row = layout_.RowOf(resolver_.VertexOf(endpoint)),
                     .other = shards[layout_.OwnerOf(words[other])]->resolver_.VertexOf(other),
                     .other_token = TokenOf(words[other], own_->seed, own_->registers),
                     .is_source = endpoint % 2 == 0});
  }
  const EdgeCounts counts = linker_.Link(half_edges_.items());
  edge_counts_ += counts;
  edges_ += counts.inserted;
  light_.ListPushes();
}

void Shard::Receive(All shards) {
  // A new vertex or a higher degree changes a score even where no sketch changes.
  for (const HalfEdge& half : half_edges_.items()) receiver_.Review(half.row);
  half_edges_.Clear();
  for (const auto& sender : shards) receiver_.Receive(sender->outbox_);
}

void Shard::StartSettling() {
  light_.QueueSettling();
  Flush();
}

void Shard::DoubtTails(std::span<const Arc> edges) {
  CollectArcs(edges, own_->directed, layout_, index_, arcs_);
  doubter_.DoubtTails(arcs_.items());
}

void Shard::StartSettlingHubs() {
  DoubtTails({});
  Unlink({});
  unlinker_.QueueSettling();
}

void Shard::TraceLosses() {
  unlinker_.ResketchHubs();
  doubter_.DoubtAudiences(unlinker_.losses());
}

void Shard::TakeDoubts(All shards) {
  unlinker_.InstallHubs();
  for (const auto& sender : shards) mender_.Take(sender->doubter_.DoubtsFor(index_));
}

void Shard::Revise(All shards) {
  const auto changed_a_hub = [](const auto& shard) { return shard->unlinker_.changed_a_hub(); };
  if (std::ranges::any_of(shards, changed_a_hub)) receiver_.ReviseLeaves();
  for (const Row row : unlinker_.shrunk()) receiver_.Revise(row);
}

void Shard::Forget(Row row) {
  mender_.Forget(row);
  receiver_.Forget(row);
}

void Shard::Adopt(uint64_t edges) {
  edges_ = edges;
  for (Row row = 0; row < own_->size(); ++row) {
    light_.Adopt(row, own_->nodes[row]);
    receiver_.Adopt(row);
  }
}

void Shard::OfferStored(Row first, Row count) {
  for (Row row = first; row < own_->size() && row - first < count; ++row)
    receiver_.OfferStored(row);
}

void Shard::Review(Row first, Row count) {
  for (Row row = first; row < own_->size() && row - first < count; ++row) receiver_.Review(row);
}

UpdateCounts Shard::update_counts() const {
  UpdateCounts counts = update_counts_;
  counts.applied = receiver_.applied();
  counts.heap_operations = heap().operations();
  return counts;
}

}  // namespace twohop
