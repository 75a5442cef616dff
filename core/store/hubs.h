#pragma once

#include <cstdint>

#include "core/memory/column.h"
#include "core/sketch/registers.h"
#include "core/store/hub_delta.h"
#include "core/store/vertex_state.h"

namespace twohop {

// What a hub has besides its two sketches, in one cache line.
struct alignas(kCacheLineBytes) Hub {
  HubDelta delta;
  RegisterSum two_ball_sum;
  uint64_t id_prefix;  // See Dictionary::IdPrefix.
  Row row;
  // How many registers of each sketch may be stale. See Unlinker and Rebuilder.
  uint16_t one_ball_stale;
  uint16_t two_ball_stale;
  bool eager;  // Its 2-ball is updated at once, and so lacks no delta. See EagerHubs.
};

// One shard's hubs, indexed by VertexState::hub with no gaps.
class Hubs {
 public:
  explicit Hubs(int registers)
      : registers_(registers), one_balls_(registers), two_balls_(registers) {}

  Hub& operator[](uint32_t hub) { return hubs_[hub]; }
  const Hub& operator[](uint32_t hub) const { return hubs_[hub]; }
  Registers one_ball(uint32_t hub) { return one_balls_.Row(hub); }
  RegistersView one_ball(uint32_t hub) const { return one_balls_.Row(hub); }
  Registers two_ball(uint32_t hub) { return two_balls_.Row(hub); }
  RegistersView two_ball(uint32_t hub) const { return two_balls_.Row(hub); }

  // Adds a hub with empty sketches, and returns its index.
  uint32_t Add(Row row, uint64_t id_prefix);
  // The last hub takes over the index, which is written to its state.
  void Remove(uint32_t hub, Column<VertexState>& states);

  // These two keep the counts of stale sketches in step.
  void SetOneBallStale(uint32_t hub, uint32_t registers);
  void SetTwoBallStale(uint32_t hub, uint32_t registers);
  uint64_t stale_one_balls() const { return stale_one_balls_; }
  uint64_t stale_two_balls() const { return stale_two_balls_; }

  // A bulk load updates no 2-balls. Those of the hubs below this index have not been built since.
  uint32_t unbuilt() const { return unbuilt_; }
  void set_unbuilt(uint32_t hubs) { unbuilt_ = hubs; }

  uint32_t size() const { return static_cast<uint32_t>(hubs_.size()); }
  size_t MemoryBytes() const { return hubs_.MemoryBytes() + 2 * one_balls_.MemoryBytes(); }

 private:
  int registers_;
  Column<Hub> hubs_;
  Column<uint8_t> one_balls_;
  Column<uint8_t> two_balls_;
  uint64_t stale_one_balls_ = 0;
  uint64_t stale_two_balls_ = 0;
  uint32_t unbuilt_ = 0;
};

}  // namespace twohop
