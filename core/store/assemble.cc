#include "core/store/assemble.h"

#include <array>
#include <bit>
#include <utility>

#include "core/memory/prefetch.h"
#include "core/store/occupied_slots.h"

namespace twohop {
namespace {

constexpr size_t kAssemblyRun = 256;
constexpr size_t kHashesAtOnce = 1024;

struct Neighbour {
  const VertexState* state;
  Vertex vertex;
};

// Keeps the neighbours whose 1-ball, or its delta, has a value above `min_register`, without a
// branch.
template <uint8_t VertexState::* kLargest = &VertexState::max_register>
std::span<Neighbour> KeepAbove(uint8_t min_register, std::span<Neighbour> run) {
  if (min_register == 0 && kLargest == &VertexState::max_register) return run;
  size_t count = 0;
  for (const Neighbour x : run) {
    run[count] = x;
    count += x.state->*kLargest > min_register ? 1 : 0;
  }
  return run.first(count);
}

// Adds the hashes in one loop, which is several times faster than a loop for each short list.
// Gathering them first lets their cache misses overlap.
void AddHashesOf(const Store& store, std::span<const Vertex> vertices, Registers sketch) {
  const VertexHash* const hashes = &store.hash(0);
  std::array<uint32_t, kHashesAtOnce> gathered;
#pragma GCC unroll 8
  for (size_t i = 0; i < vertices.size(); ++i)
    gathered[i] = std::bit_cast<uint32_t>(hashes[vertices[i]]);
#pragma GCC unroll 8
  for (size_t i = 0; i < vertices.size(); ++i)
    AddHash(sketch, std::bit_cast<VertexHash>(gathered[i]));
}

// Copies the vertices of the next slots to `run`, and moves on past those slots.
std::span<Vertex> TakeRun(std::span<const Vertex>& slots, std::span<Vertex> run) {
  size_t count = 0;
  while (!slots.empty() && count < run.size() / 2) {
    const size_t taken = std::min(slots.size(), std::bit_floor(run.size() - count));
    count += CopyOccupied(slots.first(taken), &run[count]).size();
    slots = slots.subspan(taken);
  }
  return run.first(count);
}

// Adds the 1-balls of the vertices in `run`, and returns a lower bound on the smallest register.
// The hubs go first, since they raise it the most. Sorting the vertices by the form of their
// NeighbourSet also makes the branches predictable.
uint8_t AddOneBalls(const Store& store, std::span<Neighbour> run, uint8_t min_register,
                    Registers sketch) {
  std::array<std::array<Neighbour, kAssemblyRun>, 3> by_form;
  auto& [inlined, listed, hubs] = by_form;
  std::array<Neighbour*, 3> ends = {inlined.data(), listed.data(), hubs.data()};
  for (const Neighbour x : KeepAbove(min_register, run)) *ends[x.state->out.form()]++ = x;

  uint8_t raised = 0;
  if (const size_t count = ends[2] - hubs.data(); count > 0) {
    std::array<const uint8_t*, kAssemblyRun> one_balls;
    for (size_t i = 0; i < count; ++i) one_balls[i] = store.one_ball(hubs[i].vertex).data();
    raised = min_register = UniteAll(sketch, std::span(one_balls).first(count));
  }
  const std::span<const Neighbour> lists = KeepAbove(raised, {listed.data(), ends[1]});
  for (const Neighbour x : lists) Prefetch(x.state->out.slots().data());

  std::array<Vertex, kHashesAtOnce> members;
  size_t count = 0;
  const auto add = [&](Neighbour x) {
    if (count + NeighbourSet::kHubDegree >= members.size())
      AddHashesOf(store, std::span(members).first(std::exchange(count, 0)), sketch);
    members[count] = x.vertex;
    x.state->out.CopyListTo(&members[count + 1]);
    count += 1 + x.state->out.size();
  };
  for (const Neighbour x : KeepAbove(raised, {inlined.data(), ends[0]})) add(x);
  for (const Neighbour x : lists) add(x);
  AddHashesOf(store, std::span(members).first(count), sketch);
  return min_register;
}

// Adds the deltas of the hubs in `run` for which a few hashes will do, and returns the rest of it.
std::span<Neighbour> AddShortDeltas(const Store& store, std::span<Neighbour> run,
                                    uint8_t min_register, Registers sketch) {
  size_t count = 0;
  for (const Neighbour x : run) {
    const HubDelta* delta = x.state->out.is_hub() ? &store.hub(x.vertex).delta : nullptr;
    if (delta == nullptr || delta->rest_max() > min_register) {
      run[count++] = x;
      continue;
    }
    for (const VertexHash hash : delta->highest()) AddHash(sketch, hash);
  }
  return run.first(count);
}

// Calls add(run) with v's neighbours, in runs that fit the cache, and says whether more will
// follow.
void ForEachRun(const Store& store, Vertex v, auto add) {
  std::array<Vertex, kAssemblyRun> vertices;
  std::array<Neighbour, kAssemblyRun> run;
  for (std::span<const Vertex> slots = store.state(v).out.slots(); !slots.empty();) {
    size_t count = 0;
    for (const Vertex x : TakeRun(slots, vertices)) {
      run[count] = {&store.state(x), x};
      Prefetch(run[count++].state);
    }
    add(std::span(run).first(count), !slots.empty());
  }
}

}  // namespace

void AddNeighbourHashes(const Store& store, Vertex v, Registers sketch) {
  AddHash(sketch, store.hash(v));
  std::array<Vertex, kHashesAtOnce> run;
  for (std::span<const Vertex> slots = store.state(v).out.slots(); !slots.empty();)
    AddHashesOf(store, TakeRun(slots, run), sketch);
}

RegistersView OneBallSketch(const Store& store, Vertex v, Registers buffer) {
  if (store.state(v).out.is_hub()) return store.one_ball(v);
  std::ranges::fill(buffer, 0);
  AddNeighbourHashes(store, v, buffer);
  return buffer;
}

// A 1-ball whose largest register is not above the sketch's smallest cannot change it, so as the
// sketch fills, most are skipped unread.
void AssembleTwoBall(const Store& store, Vertex v, Registers sketch) {
  AddHash(sketch, store.hash(v));
  uint8_t min_register = 0;
  ForEachRun(store, v, [&](std::span<Neighbour> run, bool more) {
    min_register = AddOneBalls(store, run, min_register, sketch);
    if (min_register == 0 && more) min_register = MinRegisterOf(sketch);
  });
}

// A 1-ball contains its delta, and the 2-ball contains the 1-ball, so the whole of it does as well.
void AddDeltas(const Store& store, Vertex v, Registers sketch) {
  uint8_t min_register = MinRegisterOf(sketch);
  ForEachRun(store, v, [&](std::span<Neighbour> run, bool /*more*/) {
    run = KeepAbove<&VertexState::delta_max>(min_register, run);
    run = AddShortDeltas(store, run, min_register, sketch);
    min_register = AddOneBalls(store, run, min_register, sketch);
  });
}

}  // namespace twohop
