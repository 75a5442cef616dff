#include "core/store/assemble.h"

#include <array>
#include <utility>

#include "core/memory/prefetch.h"

namespace twohop {
namespace {

constexpr size_t kAssemblyRun = 256;

// Keeps the vertices at the front of `run` that pass the test, without a branch.
template <typename Test>
std::span<Vertex> KeepIf(std::span<Vertex> run, Test test) {
  size_t count = 0;
  for (const Vertex x : run) {
    run[count] = x;
    count += test(x) ? 1 : 0;
  }
  return run.first(count);
}

// Adds the hashes in one loop, which is several times faster than a loop for each short list.
void AddHashesOf(const Store& store, std::span<const Vertex> vertices, Registers sketch) {
  const VertexHash* const hashes = &store.hash(0);
  Pipeline(
      vertices, [hashes](Vertex y) { Prefetch(hashes + y); },
      [hashes, sketch](Vertex y) { AddHash(sketch, hashes[y]); });
}

void AddSmallOneBalls(const Store& store, std::span<const Vertex> run, Registers sketch) {
  for (const Vertex x : run) Prefetch(store.state(x).out.slots().data());
  std::array<Vertex, 4 * kAssemblyRun> members;
  size_t count = 0;
  for (const Vertex x : run) {
    if (count + NeighbourSet::kHubDegree >= members.size())
      AddHashesOf(store, std::span(members).first(std::exchange(count, 0)), sketch);
    const NeighbourSet& neighbours = store.state(x).out;
    members[count] = x;
    neighbours.CopyListTo(&members[count + 1]);
    count += 1 + neighbours.size();
  }
  AddHashesOf(store, std::span(members).first(count), sketch);
}

// Copies the vertices of the next slots to `run`, and moves on past those slots.
std::span<Vertex> TakeRun(std::span<const Vertex>& slots, std::span<Vertex, kAssemblyRun> run) {
  size_t count = 0;
  while (!slots.empty() && count < run.size() / 2) {
    const std::span<const Vertex> taken = slots.first(std::min(slots.size(), run.size() - count));
    slots = slots.subspan(taken.size());
    for (const Vertex x : taken) {
      run[count] = x;
      count += x != kNoVertex ? 1 : 0;
    }
  }
  return run.first(count);
}

// Adds the 1-balls of the vertices in `run`, and returns a lower bound on the smallest register.
// The hubs go first, since they raise it the most.
uint8_t AddOneBalls(const Store& store, std::span<Vertex> run, uint8_t min_register,
                    Registers sketch) {
  const auto matters = [&](Vertex x) { return store.state(x).max_register > min_register; };
  if (min_register > 0) run = KeepIf(run, matters);
  std::array<Vertex, kAssemblyRun> hubs;
  size_t hub_count = 0;
  run = KeepIf(run, [&](Vertex x) {
    const bool is_hub = store.state(x).out.is_hub();
    hubs[hub_count] = x;
    hub_count += is_hub ? 1 : 0;
    return !is_hub;
  });
  if (hub_count > 0) {
    std::array<const uint8_t*, kAssemblyRun> one_balls;
    for (size_t i = 0; i < hub_count; ++i) one_balls[i] = store.one_ball(hubs[i]).data();
    min_register = UniteAll(sketch, std::span(one_balls).first(hub_count));
    run = KeepIf(run, matters);
  }
  AddSmallOneBalls(store, run, sketch);
  return min_register;
}

}  // namespace

void AddNeighbourHashes(const Store& store, Vertex v, Registers sketch) {
  AddHash(sketch, store.hash(v));
  std::array<Vertex, kAssemblyRun> run;
  for (std::span<const Vertex> slots = store.state(v).out.slots(); !slots.empty();)
    AddHashesOf(store, TakeRun(slots, run), sketch);
}

RegistersView OneBallSketch(const Store& store, Vertex v, Registers buffer) {
  if (store.state(v).out.is_hub()) return store.one_ball(v);
  std::ranges::fill(buffer, 0);
  AddNeighbourHashes(store, v, buffer);
  return buffer;
}

// The neighbours are taken in runs that fit the cache. A 1-ball whose largest register is not above
// the sketch's smallest cannot change it, so as the sketch fills, most are skipped unread.
void AssembleTwoBall(const Store& store, Vertex v, Registers sketch) {
  AddHash(sketch, store.hash(v));
  std::span<const Vertex> slots = store.state(v).out.slots();
  std::array<Vertex, kAssemblyRun> run;
  for (uint8_t min_register = 0; !slots.empty();) {
    const std::span<Vertex> present = TakeRun(slots, run);
    for (const Vertex x : present) Prefetch(&store.state(x));
    min_register = AddOneBalls(store, present, min_register, sketch);
    if (min_register == 0 && !slots.empty()) min_register = MinRegisterOf(sketch);
  }
}

}  // namespace twohop
