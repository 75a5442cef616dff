#include "core/store/hubs.h"

#include <algorithm>

namespace twohop {
namespace {

void SetStale(uint16_t& stale, uint32_t registers, uint64_t& stale_sketches) {
  if (stale > 0) --stale_sketches;
  if (registers > 0) ++stale_sketches;
  stale = static_cast<uint16_t>(registers);
}

template <typename T>
void MoveLastRowTo(uint32_t row, Column<T>& column) {
  const size_t last = column.size() - 1;
  if (row != last) std::ranges::copy(column.Row(last), column.Row(row).begin());
  column.Truncate(last);
}

}  // namespace

uint32_t Hubs::Add(Row row, uint64_t id_prefix) {
  hubs_.Append() = {.two_ball_sum = RegisterSum(registers_, 0), .id_prefix = id_prefix, .row = row};
  one_balls_.Append();
  two_balls_.Append();
  // A bulk load builds the sketch only at its end. Writing it now makes its pages resident, so that
  // whoever keeps the process within a limit sees them before it admits more edges.
  std::ranges::fill(two_ball(size() - 1), 0);
  return size() - 1;
}

void Hubs::Remove(uint32_t hub, Column<VertexState>& states) {
  SetOneBallStale(hub, 0);
  SetTwoBallStale(hub, 0);
  states[hubs_[size() - 1].row].hub = hub;
  MoveLastRowTo(hub, hubs_);
  MoveLastRowTo(hub, one_balls_);
  MoveLastRowTo(hub, two_balls_);
  unbuilt_ = std::min(unbuilt_, size());
}

void Hubs::SetOneBallStale(uint32_t hub, uint32_t registers) {
  SetStale(hubs_[hub].one_ball_stale, registers, stale_one_balls_);
}

void Hubs::SetTwoBallStale(uint32_t hub, uint32_t registers) {
  SetStale(hubs_[hub].two_ball_stale, registers, stale_two_balls_);
}

}  // namespace twohop
