#include "core/update/light_updates.h"

#include <algorithm>
#include <bit>

#include "core/memory/prefetch.h"

namespace twohop {
namespace {

// Slots of adjacency that a shard flushes to before queries get a turn.
constexpr size_t kSlotsPerSlice = size_t{1} << 15;
constexpr size_t kVerticesPerSettling = 2048;
constexpr size_t kFlushLookahead = 8;

}  // namespace

LightUpdates::LightUpdates(Store& store, int shard, Outbox& outbox, UpdateCounts& counts)
    : store_(&store),
      own_(&store.shard(shard)),
      outbox_(&outbox),
      counts_(&counts),
      random_state_(Mix(Mix(own_->seed) + shard + 1)) {}

void LightUpdates::ToRandomNeighbours(Row x, Node& node, int k) {
  MarkToSettle(x, node);
  if (own_->audience(x).size() == 0) return;
  if (node.news_ceiling == 0) {
    counts_->skipped += k;
    return;
  }
  counts_->random += k;
  std::fill_n(draws_.Room(k), k, Draw{.sender = x});
  draws_.Keep(k);
}

void LightUpdates::Adopt(Row x, Node& node) {
  red_edges_ += node.red;
  if (node.red > 0) MarkToSettle(x, node);
}

void LightUpdates::MarkToSettle(Row x, Node& node) {
  if (node.to_settle) return;
  node.to_settle = true;
  to_settle_.push_back(x);
}

void LightUpdates::QueueSettling() {
  const size_t count = std::min(to_settle_.size(), kVerticesPerSettling);
  const std::span<const Row> rows = std::span(to_settle_).last(count);
  for (const Row x : rows) Prefetch(&own_->nodes[x]);
  for (const Row x : rows) {
    Node& node = own_->nodes[x];
    node.to_settle = false;
    if (node.red > 0) ToAllNeighbours(x, node);
  }
  to_settle_.resize(to_settle_.size() - count);
  settling_ = true;
}

void LightUpdates::ListPushes() {
  ListDraws();
  const std::span<const Row> flushed = ListFlushes();
  outbox_->Seal();
  for (const Row x : flushed) FinishFlush(x);
  if (next_flush_ == flushes_.size()) {
    flushes_.clear();
    next_flush_ = 0;
    settling_ = false;
  }
}

// A draw that hits an empty slot of a hub's table is made again, which keeps the choice uniform.
void LightUpdates::ListDraws() {
  std::span<Draw> draws = draws_.items();
  // A vertex that reached the threshold later in the round is about to tell everyone anyway.
  draws = draws.first(draws.size() - std::ranges::remove_if(draws, [&](const Draw& draw) {
                                       return own_->nodes[draw.sender].flush_due;
                                     }).size());
  while (!draws.empty()) {
    size_t missed = 0;
    Pipeline(
        draws,
        [&](Draw& draw) {
          const std::span<const Vertex> slots = own_->audience(draw.sender).slots();
          draw.slot = &slots[Reduce(Mix(++random_state_), slots.size())];
          Prefetch(draw.slot);
        },
        [&](const Draw& draw) { store_->floors().PrefetchFor(*draw.slot); },
        [&](const Draw& draw) {
          outbox_->SendNews(draw.sender, own_->nodes[draw.sender], {draw.slot, 1});
          const bool miss = *draw.slot == kNoVertex;
          draws[missed] = draw;
          missed += miss ? 1 : 0;
        });
    draws = draws.first(missed);
  }
  draws_.Clear();
}

std::span<const Row> LightUpdates::ListFlushes() {
  const size_t first = next_flush_;
  for (size_t budget = kSlotsPerSlice; next_flush_ < flushes_.size(); ++next_flush_) {
    if (next_flush_ + 2 * kFlushLookahead < flushes_.size()) {
      Prefetch(&own_->nodes[flushes_[next_flush_ + 2 * kFlushLookahead]]);
      PrefetchStart(own_->audience(flushes_[next_flush_ + kFlushLookahead]).slots());
    }
    const Row x = flushes_[next_flush_];
    const Node& node = own_->nodes[x];
    if (node.news_ceiling == 0) continue;

    const std::span<const Vertex> rest = own_->audience(x).slots().subspan(next_slot_);
    const size_t count = std::min(rest.size(), budget);
    outbox_->SendNews(x, node, rest.first(count));
    budget -= count;
    if (count < rest.size()) {
      next_slot_ += count;
      break;
    }
    next_slot_ = 0;
  }
  return std::span(flushes_).subspan(first, next_flush_ - first);
}

void LightUpdates::FinishFlush(Row x) {
  Node& node = own_->nodes[x];
  const uint32_t audience = own_->audience(x).size();
  if (settling_) {
    Blacken(node);
    counts_->settling += node.news_ceiling == 0 ? 0 : audience;
  } else if (node.news_ceiling == 0) {
    counts_->skipped += audience;
  } else if (audience > 0) {
    counts_->threshold += audience;
    ++counts_->flushes_by_size[std::bit_width(audience - 1)];
  }
  if (node.out.is_hub()) own_->hub_news[node.hub] = {};
  node.unsent = 0;
  node.news_ceiling = 0;
  node.flush_due = false;
}

}  // namespace twohop
