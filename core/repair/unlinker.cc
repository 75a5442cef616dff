#include "core/repair/unlinker.h"

#include <algorithm>
#include <cstring>

#include "core/memory/prefetch.h"
#include "core/ranking/threshold.h"
#include "core/store/assemble.h"

namespace twohop {
namespace {

// About how many registers a set of this size fills. The fraction is just below 1 - e^-x.
double FilledRegisters(uint32_t size, int registers) {
  const double x = static_cast<double>(size) / registers;
  return registers * (1 - 1 / (1 + x + x * x / 2));
}

}  // namespace

void Unlinker::Unlink(std::span<const Arc> edges, std::span<const Arc> arcs) {
  const Layout layout = store_->layout();
  lost_hashes_.clear();
  tails_.clear();
  queue_.clear();

  Pipeline(
      arcs,
      [&](Arc arc) {
        Prefetch(&store_->state(arc.tail));
        Prefetch(&store_->hash(arc.head));
      },
      [&](Arc arc) { store_->state(arc.tail).out.PrefetchFor(arc.head); },
      [&](Arc arc) {
        const uint64_t is_edge = Erase(arc) && own_->CountsAsEdge(arc.tail, arc.head) ? 1 : 0;
        own_->edges -= is_edge;
        own_->counted_edges -= store_->Counts(arc.tail, arc.head) ? is_edge : 0;
      });
  for (const auto [tail, head] : own_->directed ? edges : std::span<const Arc>()) {
    if (layout.ShardOf(head) == shard_ && own_->in[layout.RowOf(head)].size() > 0)
      own_->in.Edit(layout.RowOf(head)).Erase(tail, own_->pool);
  }
  std::erase_if(queue_, [&](Row row) { return !own_->states[row].out.is_hub(); });
  own_->SortLargeHubs();
}

void Unlinker::UnlinkAll() {
  while (own_->hubs.size() > 0) own_->hubs.Remove(own_->hubs.size() - 1, own_->states);
  for (VertexState& state : own_->states.items()) {
    light_->MakeEdgesBlack(state);
    state.out.Clear(own_->pool);
  }
  for (NeighbourSet& in : own_->in.sets()) in.Clear(own_->pool);
  own_->large_hubs.clear();
  ++own_->large_hubs_version;
  own_->times = {};
  own_->edges = own_->counted_edges = 0;
}

bool Unlinker::Erase(Arc arc) {
  const Row row = store_->layout().RowOf(arc.tail);
  VertexState& state = own_->states[row];
  const bool was_hub = state.out.is_hub();
  const bool was_in_delta =
      !was_hub && std::ranges::count(state.out.slots().last(state.delta_size), arc.head) > 0;
  if (!state.out.Erase(arc.head, own_->pool)) return false;

  own_->large_hubs_changed |= state.out.size() > ShardStore::kLargeHubDegree;
  if (state.out.size() == ShardStore::kLargeHubDegree) own_->RemoveLargeHub(row);
  if (was_in_delta) --state.delta_size;
  light_->LimitRedToDegree(state);
  tails_.push_back(row);
  const VertexHash hash = store_->hash(arc.head);
  if (!was_hub) {
    lost_hashes_.push_back({row, hash});
  } else if (!state.out.is_hub()) {
    Demote(row, state);
  } else if (own_->hubs.one_ball(state.hub)[hash.index] == hash.value) {
    MarkStale(row, state);
  }
  return true;
}

void Unlinker::MarkStale(Row row, VertexState& state) {
  if (IsTooStale(state)) return;
  own_->hubs.SetOneBallStale(state.hub, own_->hubs[state.hub].one_ball_stale + 1);
  if (IsTooStale(state)) {
    queue_.push_back(row);
  } else if (!state.stale_one_ball_listed) {
    state.stale_one_ball_listed = true;
    stale_rows_.push_back(row);
  }
}

bool Unlinker::IsTooStale(const VertexState& state) const {
  const uint32_t stale = own_->hubs[state.hub].one_ball_stale;
  return stale > most_stale_ * FilledRegisters(state.out.size(), own_->registers);
}

void Unlinker::Demote(Row row, VertexState& state) {
  sketches_.assign(own_->registers, 0);
  AssembleOneBall(row, sketches_);
  own_->hubs.Remove(state.hub, own_->states);
  state.excess = RankThreshold::kCandidate;
  // A hub's delta does not say which neighbours brought it, so all of them go into the new one.
  state.delta_size = state.delta_max == 0 ? 0 : NeighbourSet::kHubDegree - 1;
}

void Unlinker::QueueSettling() {
  constexpr size_t kHubsPerSlice = 256;
  for (; !stale_rows_.empty() && queue_.size() < kHubsPerSlice; stale_rows_.pop_back()) {
    VertexState& state = own_->states[stale_rows_.back()];
    state.stale_one_ball_listed = false;
    if (state.out.is_hub() && own_->hubs[state.hub].one_ball_stale > 0)
      queue_.push_back(stale_rows_.back());
  }
}

void Unlinker::AssembleOneBalls() {
  sketches_.assign(queue_.size() * own_->registers, 0);
  for (size_t i = 0; i < queue_.size(); ++i) {
    if (i + 1 < queue_.size()) PrefetchStart(own_->states[queue_[i + 1]].out.slots());
    AssembleOneBall(queue_[i], SketchAt(i));
  }
}

void Unlinker::AssembleOneBall(Row row, Registers sketch) {
  AddNeighbourHashes(*store_, store_->layout().VertexAt(shard_, row), sketch);
  const RegistersView stored = own_->hubs.one_ball(own_->states[row].hub);
  // Few registers differ, so most runs of them are passed over in one comparison.
  constexpr size_t kAtOnce = 8;
  for (size_t first = 0; first < sketch.size(); first += kAtOnce) {
    if (std::memcmp(&stored[first], &sketch[first], kAtOnce) == 0) continue;
    for (size_t i = first; i < first + kAtOnce; ++i) {
      if (stored[i] > sketch[i])
        lost_hashes_.push_back({row, {static_cast<uint16_t>(i), stored[i]}});
    }
  }
}

void Unlinker::InstallOneBalls() {
  for (size_t i = 0; i < queue_.size(); ++i) {
    VertexState& state = own_->states[queue_[i]];
    const RegistersView sketch = SketchAt(i);
    std::ranges::copy(sketch, own_->hubs.one_ball(state.hub).begin());
    own_->hubs.SetOneBallStale(state.hub, 0);
    state.max_register = std::ranges::max(sketch);
    // A lost hash may be in the delta, and must not be sent.
    if (state.delta_max > 0) own_->hubs[state.hub].delta = HubDelta::Everything();
  }
  rebuilt_ += queue_.size();
}

Registers Unlinker::SketchAt(size_t i) {
  return std::span(sketches_).subspan(i * own_->registers, own_->registers);
}

}  // namespace twohop
