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
        Prefetch(&own_->two_ball_stale[own_->states[count.row].ball]);
        Prefetch(&own_->summaries[own_->states[count.row].ball]);
      },
      [&](StaleCount count) { Add(count); });
}

void Rebuilder::Add(StaleCount count) {
  VertexState& state = own_->states[count.row];
  if (IsTooStale(state)) return;
  uint16_t& stale = own_->two_ball_stale[state.ball];
  stale_ += stale == 0 ? 1 : 0;
  stale = static_cast<uint16_t>(std::min<uint32_t>(stale + count.registers, own_->registers));
  if (IsTooStale(state)) {
    queue_.push_back(count.row);
  } else if (!state.stale_two_ball_listed) {
    state.stale_two_ball_listed = true;
    stale_rows_.push_back(count.row);
  }
}

bool Rebuilder::IsTooStale(const VertexState& state) const {
  const uint64_t filled = own_->registers - own_->summaries[state.ball].register_sum.empty();
  return own_->two_ball_stale[state.ball] > kStaleShare * phi_ * static_cast<double>(filled);
}

void Rebuilder::QueueSettling() {
  for (; !stale_rows_.empty() && queue_.size() < kBallsPerSlice; stale_rows_.pop_back()) {
    VertexState& state = own_->states[stale_rows_.back()];
    state.stale_two_ball_listed = false;
    if (state.stored && own_->two_ball_stale[state.ball] > 0) queue_.push_back(stale_rows_.back());
  }
}

void Rebuilder::ClearStale(Row row) {
  const VertexState& state = own_->states[row];
  if (state.stored && std::exchange(own_->two_ball_stale[state.ball], 0) > 0) --stale_;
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
    ClearStale(rows[i]);
    std::ranges::copy(SketchAt(i), own_->two_balls.Row(own_->states[rows[i]].ball).begin());
    store_->SummariseTwoBall(store_->layout().VertexAt(shard_, rows[i]));
    ranker_->OnTwoBallRebuilt(rows[i]);
  }
  rebuilt_ += assembled_;
  queue_.resize(queue_.size() - assembled_);
}

Registers Rebuilder::SketchAt(size_t i) {
  return std::span(sketches_).subspan(i * own_->registers, own_->registers);
}

}  // namespace twohop
