#include "core/repair/rebuilder.h"

#include <algorithm>

#include "core/memory/prefetch.h"
#include "core/store/assemble.h"

namespace twohop {
namespace {

constexpr size_t kBallsPerSlice = 512;

}  // namespace

void Rebuilder::MarkStale(std::span<const StaleCount> counts) {
  Pipeline(
      counts, [&](StaleCount count) { Prefetch(&own_->states[count.row]); },
      [&](StaleCount count) {
        const VertexState& state = own_->states[count.row];
        if (state.out.is_hub()) Prefetch(&own_->hubs[state.hub]);
      },
      [&](StaleCount count) { Add(count); });
}

void Rebuilder::Add(StaleCount count) {
  VertexState& state = own_->states[count.row];
  if (!state.out.is_hub()) {
    ranker_->OnCandidateChanged(count.row, state);
    return;
  }
  if (!own_->CountsStale(state) || IsTooStale(state)) return;
  const uint32_t stale = own_->hubs[state.hub].two_ball_stale + count.registers;
  own_->hubs.SetTwoBallStale(state.hub, std::min<uint32_t>(stale, own_->registers));
  if (IsTooStale(state)) {
    queue_.push_back(count.row);
  } else if (!state.stale_two_ball_listed) {
    state.stale_two_ball_listed = true;
    stale_rows_.push_back(count.row);
  }
}

bool Rebuilder::IsTooStale(const VertexState& state) const {
  const uint64_t filled = own_->registers - own_->hubs[state.hub].two_ball_sum.empty();
  return own_->hubs[state.hub].two_ball_stale > most_stale_ * static_cast<double>(filled);
}

void Rebuilder::QueueSettling() {
  for (; !stale_rows_.empty() && queue_.size() < kBallsPerSlice; stale_rows_.pop_back()) {
    VertexState& state = own_->states[stale_rows_.back()];
    state.stale_two_ball_listed = false;
    if (state.out.is_hub() && own_->hubs[state.hub].two_ball_stale > 0)
      queue_.push_back(stale_rows_.back());
  }
}

// Queries cannot afford to assemble a large hub's 2-ball, so it is built each time the hub doubles.
// The others enter the ranking by their degree, which gives it something to show meanwhile. Until
// they are built, neither updates nor deletions need to reach them.
void Rebuilder::OnLoad(std::span<const Row> doubled_hubs) {
  const uint32_t first_built = own_->hubs.unbuilt();
  own_->hubs.set_unbuilt(own_->hubs.size());
  for (uint32_t hub = first_built; hub < own_->hubs.size(); ++hub) {
    const Row row = own_->hubs[hub].row;
    if (own_->CountsStale(own_->states[row])) continue;
    store_->min_registers()[store_->layout().VertexAt(shard_, row)] = MinRegisters::kNeverUpdated;
  }
  for (const Row row : doubled_hubs) {
    const VertexState& state = own_->states[row];
    if (state.out.size() < ShardStore::kLargeHubDegree) {
      ranker_->OnTwoBallRebuilt(state);
    } else if (std::ranges::count(queue_, row) == 0) {
      queue_.push_back(row);
    }
  }
}

void Rebuilder::QueueUnbuilt() {
  constexpr uint64_t kEntriesPerBuild = 65'536;
  first_queued_hub_ = own_->hubs.unbuilt();
  for (uint64_t entries = 0; first_queued_hub_ > 0 && entries < kEntriesPerBuild;) {
    const Row row = own_->hubs[--first_queued_hub_].row;
    entries += own_->states[row].out.size();
    queue_.push_back(row);
  }
}

void Rebuilder::Assemble() {
  assembled_ = std::min(queue_.size(), kBallsPerSlice);
  sketches_.assign(assembled_ * own_->registers, 0);
  const std::span<const Row> rows = std::span(queue_).last(assembled_);
  for (size_t i = 0; i < rows.size(); ++i) {
    if (i + 1 < rows.size()) PrefetchStart(own_->states[rows[i + 1]].out.slots());
    AssembleTwoBall(*store_, store_->layout().VertexAt(shard_, rows[i]), SketchAt(i));
  }
}

void Rebuilder::Install() {
  const std::span<const Row> rows = std::span(queue_).last(assembled_);
  for (size_t i = 0; i < rows.size(); ++i) {
    const VertexState& state = own_->states[rows[i]];
    rebuilt_ += own_->hubs[state.hub].two_ball_stale > 0 ? 1 : 0;
    own_->hubs.SetTwoBallStale(state.hub, 0);
    std::ranges::copy(SketchAt(i), own_->hubs.two_ball(state.hub).begin());
    store_->SummariseTwoBall(store_->layout().VertexAt(shard_, rows[i]));
    ranker_->OnTwoBallRebuilt(state);
  }
  queue_.resize(queue_.size() - assembled_);
}

Registers Rebuilder::SketchAt(size_t i) {
  return std::span(sketches_).subspan(i * own_->registers, own_->registers);
}

}  // namespace twohop
