#include "core/update/light_updates.h"

#include <algorithm>
#include <bit>

#include "core/memory/prefetch.h"

namespace twohop {
namespace {

// A shard flushes to this many slots of adjacency before it lets queries in.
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

void LightUpdates::ToRandomNeighbours(Row x, VertexState& state, int k) {
  ListAsRed(x, state);
  if (own_->in_neighbours(x).size() == 0) return;
  if (state.delta_max == 0) {
    counts_->skipped += k;
    return;
  }
  counts_->random += k;
  std::fill_n(draws_.Reserve(k), k, Draw{.sender = x});
  draws_.Commit(k);
}

void LightUpdates::CountLoadedRedEdges() {
  for (Row x = 0; x < own_->size(); ++x) {
    VertexState& state = own_->states[x];
    red_edges_ += state.red;
    if (state.red > 0) ListAsRed(x, state);
  }
}

void LightUpdates::ListAsRed(Row x, VertexState& state) {
  if (state.red_listed) return;
  state.red_listed = true;
  red_vertices_.push_back(x);
}

void LightUpdates::QueueSettling() {
  const size_t count = std::min(red_vertices_.size(), kVerticesPerSettling);
  const std::span<const Row> rows = std::span(red_vertices_).last(count);
  for (const Row x : rows) Prefetch(&own_->states[x]);
  for (const Row x : rows) {
    VertexState& state = own_->states[x];
    state.red_listed = false;
    if (state.red > 0) ToAllNeighbours(x, state);
  }
  red_vertices_.resize(red_vertices_.size() - count);
  settling_ = true;
}

void LightUpdates::Send() {
  SendDraws();
  const std::span<const Row> flushed = SendFlushes();
  outbox_->Seal();
  for (const Row x : flushed) FinishFlush(x);
  if (next_flush_ == flushes_.size()) {
    flushes_.clear();
    next_flush_ = 0;
    settling_ = false;
  }
}

// A draw that hits an empty slot of a hub's table is made again, which keeps the choice uniform.
void LightUpdates::SendDraws() {
  std::span<Draw> draws = draws_.items();
  // A vertex that triggered a flush later in the round is about to update every in-neighbour
  // anyway.
  draws = draws.first(draws.size() - std::ranges::remove_if(draws, [&](const Draw& draw) {
                                       return own_->states[draw.sender].flush_queued;
                                     }).size());
  while (!draws.empty()) {
    size_t missed = 0;
    Pipeline(
        draws,
        [&](Draw& draw) {
          const std::span<const Vertex> slots = own_->in_neighbours(draw.sender).slots();
          draw.slot = &slots[Reduce(Mix(++random_state_), slots.size())];
          Prefetch(draw.slot);
        },
        [&](const Draw& draw) { store_->min_registers().PrefetchFor(*draw.slot); },
        [&](const Draw& draw) {
          outbox_->SendDelta(draw.sender, own_->states[draw.sender], {draw.slot, 1});
          const bool miss = *draw.slot == kNoVertex;
          draws[missed] = draw;
          missed += miss ? 1 : 0;
        });
    draws = draws.first(missed);
  }
  draws_.Clear();
}

std::span<const Row> LightUpdates::SendFlushes() {
  const size_t first = next_flush_;
  for (size_t budget = kSlotsPerSlice; next_flush_ < flushes_.size(); ++next_flush_) {
    if (next_flush_ + 2 * kFlushLookahead < flushes_.size()) {
      Prefetch(&own_->states[flushes_[next_flush_ + 2 * kFlushLookahead]]);
      PrefetchStart(own_->in_neighbours(flushes_[next_flush_ + kFlushLookahead]).slots());
    }
    const Row x = flushes_[next_flush_];
    const VertexState& state = own_->states[x];
    if (state.delta_max == 0) continue;

    const std::span<const Vertex> rest = own_->in_neighbours(x).slots().subspan(next_slot_);
    const size_t count = std::min(rest.size(), budget);
    outbox_->SendDelta(x, state, rest.first(count));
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
  VertexState& state = own_->states[x];
  const uint32_t in_neighbours = own_->in_neighbours(x).size();
  if (settling_) {
    MakeEdgesBlack(state);
    counts_->settling += state.delta_max == 0 ? 0 : in_neighbours;
  } else if (state.delta_max == 0) {
    counts_->skipped += in_neighbours;
  } else if (in_neighbours > 0) {
    counts_->threshold += in_neighbours;
    ++counts_->flushes_by_size[std::bit_width(in_neighbours - 1)];
  }
  if (state.out.is_hub()) own_->hub_deltas[state.hub] = {};
  state.delta_size = 0;
  state.delta_max = 0;
  state.flush_queued = false;
}

}  // namespace twohop
