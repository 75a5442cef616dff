#include "core/update/light_updates.h"

#include <algorithm>
#include <bit>

#include "core/memory/prefetch.h"

namespace twohop {
namespace {

constexpr size_t kVerticesPerSettling = 2048;

}  // namespace

LightUpdates::LightUpdates(Store& store, int shard, Outbox& outbox, ShardRanker& ranker,
                           UpdateCounts& counts)
    : own_(&store.shard(shard)),
      outbox_(&outbox),
      ranker_(&ranker),
      counts_(&counts),
      random_state_(Mix(Mix(own_->seed) + shard + 1)) {}

void LightUpdates::ToAllNeighbours(Row x, VertexState& state) {
  const NeighbourSet& targets = own_->in_neighbours(x);
  if (state.flush_queued) return;
  if (state.out.is_hub() || targets.is_hub()) {
    state.flush_queued = true;
    flushes_.Add({x});
    return;
  }
  // The other end of a vertex's only edge is all that its delta holds.
  if (own_->directed || targets.size() > 1)
    outbox_->SendToList(Message::DeltaOf(x, state), targets);
  FinishFlush(state, targets.size());
}

void LightUpdates::ToRandomNeighbours(Row x, VertexState& state, int k) {
  if (!state.red_listed) {
    state.red_listed = true;
    red_vertices_.push_back(x);
  }
  const NeighbourSet& targets = own_->in_neighbours(x);
  if (k == 0 || targets.size() == 0) return;
  if (state.delta_max == 0) {
    counts_->skipped += k;
    return;
  }
  counts_->random += k;
  if (state.out.is_hub() || targets.is_hub()) {
    drawers_.Add({x, k});
    return;
  }
  const Message message = Message::DeltaOf(x, state);
  const std::span<const Vertex> list = targets.slots();
  for (int i = 0; i < k; ++i) outbox_->Send(message, list[RandomBelow(list.size())]);
}

[[gnu::noinline]] void LightUpdates::ToEagerHubs(Row x, const VertexState& state,
                                                 std::span<const Vertex> hubs) {
  const NeighbourSet& targets = own_->in_neighbours(x);
  const Message message = Message::DeltaOf(x, state);
  if (!targets.is_hub() && targets.size() <= hubs.size()) {
    outbox_->SendToList(message, targets);
    return;
  }
  for (const Vertex hub : hubs) {
    if (targets.Contains(hub)) outbox_->Send(message, hub);
  }
}

void LightUpdates::QueueSettling() {
  const size_t count = std::min(red_vertices_.size(), kVerticesPerSettling);
  const std::span<const Row> rows = std::span(red_vertices_).last(count);
  settling_ = true;
  Pipeline(
      rows, [&](Row x) { Prefetch(&own_->states[x]); },
      [&](Row x) { Prefetch(own_->in_neighbours(x).slots().data()); },
      [&](Row x) {
        VertexState& state = own_->states[x];
        state.red_listed = false;
        if (state.red > 0) ToAllNeighbours(x, state);
      });
  red_vertices_.resize(red_vertices_.size() - count);
}

[[gnu::flatten]] void LightUpdates::Send() {
  SendDraws();
  const std::span<const Flush> finished = flushes_.SendSlice(
      *own_, [&](Flush flush) { return own_->states[flush.row].delta_max > 0; },
      [&](Flush flush, std::span<const Vertex> slots) {
        outbox_->Send(Message::DeltaOf(flush.row, own_->states[flush.row]), slots);
      });
  counts_->applied += outbox_->Seal();
  for (const Flush flush : finished) {
    VertexState& state = own_->states[flush.row];
    if (state.out.is_hub()) {
      own_->hubs[state.hub].delta = {};
      ranker_->OnHubGrew(state);
    }
    state.flush_queued = false;
    FinishFlush(state, own_->in_neighbours(flush.row).size());
  }
  flushes_.Compact();
  settling_ = settling_ && has_queued();
}

// A draw that hits an empty slot of a hub's table is made again, which keeps the choice uniform.
void LightUpdates::SendDraws() {
  Pipeline(
      drawers_.items(), [&](std::pair<Row, int> drawer) { Prefetch(&own_->states[drawer.first]); },
      [&](std::pair<Row, int> drawer) {
        const auto [x, k] = drawer;
        const VertexState& state = own_->states[x];
        // A hub that triggered a flush later in the round is about to update every in-neighbour.
        if (state.flush_queued) return;
        const std::span<const Vertex> slots = own_->in_neighbours(x).slots();
        for (int i = 0; i < k; ++i)
          draws_.Add(
              {Message::DeltaOf(x, state), slots.data(), static_cast<uint32_t>(slots.size())});
      });
  drawers_.Clear();

  for (std::span<Draw> draws = draws_.items(); !draws.empty();) {
    size_t missed = 0;
    Pipeline(
        draws,
        [&](Draw& draw) {
          draw.drawn = RandomBelow(draw.size);
          Prefetch(draw.slots + draw.drawn);
        },
        [&](const Draw& draw) {
          const Vertex target = draw.slots[draw.drawn];
          outbox_->Send(draw.message, target);
          draws[missed] = draw;
          missed += target == kNoVertex ? 1 : 0;
        });
    draws = draws.first(missed);
  }
  draws_.Clear();
}

void LightUpdates::FinishFlush(VertexState& state, uint32_t in_neighbours) {
  if (settling_) {
    MakeEdgesBlack(state);
    counts_->settling += state.delta_max == 0 ? 0 : in_neighbours;
  } else if (state.delta_max == 0) {
    counts_->skipped += in_neighbours;
  } else if (in_neighbours > 0) {
    counts_->threshold += in_neighbours;
    ++counts_->flushes_by_size[std::bit_width(2 * uint64_t{in_neighbours} - 1) - 1];
  }
  state.delta_size = 0;
  state.delta_max = 0;
}

}  // namespace twohop
