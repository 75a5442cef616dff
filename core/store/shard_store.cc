#include "core/store/shard_store.h"

#include <algorithm>
#include <utility>

namespace twohop {
namespace {

// Returns a row that is zero in all of the columns, reusing a freed one if it can.
uint32_t AllocateRow(std::vector<uint32_t>& free, auto& first, auto&... others) {
  if (free.empty()) {
    first.Append();
    (others.Append(), ...);
    return static_cast<uint32_t>(first.size() - 1);
  }
  const uint32_t row = free.back();
  free.pop_back();
  return row;
}

void FreeRow(uint32_t row, std::vector<uint32_t>& free, auto&... columns) {
  (std::ranges::fill(std::as_writable_bytes(columns.Row(row)), std::byte{0}), ...);
  free.push_back(row);
}

}  // namespace

ShardStore::ShardStore(const GraphOptions& options)
    : directed(options.directed),
      reversed(options.sketch_direction == Direction::kIn),
      seed(options.seed),
      registers(options.registers),
      one_balls(options.registers),
      two_balls(options.registers) {}

Registers ShardStore::AddOneBall(VertexState& state) {
  state.hub = AllocateRow(free_one_balls, one_balls, one_ball_sums, hub_deltas, one_ball_stale);
  return one_balls.Row(state.hub);
}

Registers ShardStore::AddTwoBall(Row row) {
  VertexState& state = states[row];
  state.stored = true;
  state.ball = AllocateRow(free_two_balls, two_balls, summaries, two_ball_stale);
  summaries[state.ball].id_prefix = dictionary.IdPrefix(row);
  return two_balls.Row(state.ball);
}

void ShardStore::DropOneBall(const VertexState& state) {
  FreeRow(state.hub, free_one_balls, one_balls, one_ball_sums, hub_deltas, one_ball_stale);
}

void ShardStore::DropTwoBall(VertexState& state) {
  FreeRow(state.ball, free_two_balls, two_balls, summaries, two_ball_stale);
  state.stored = false;
  state.max_neighbour_degree = 0;
}

void ShardStore::SortLargeHubs() {
  if (!std::exchange(large_hubs_changed, false)) return;
  const auto degree = [&](Row row) { return states[row].out.size(); };
  if (!std::ranges::is_sorted(large_hubs, std::greater(), degree))
    std::ranges::sort(large_hubs, std::greater(), degree);
}

size_t ShardStore::MemoryBytes() const {
  return pool.MemoryBytes() + dictionary.MemoryBytes() + states.MemoryBytes() + in.MemoryBytes() +
         one_balls.MemoryBytes() + one_ball_sums.MemoryBytes() + hub_deltas.MemoryBytes() +
         one_ball_stale.MemoryBytes() + two_balls.MemoryBytes() + summaries.MemoryBytes() +
         two_ball_stale.MemoryBytes();
}

}  // namespace twohop
