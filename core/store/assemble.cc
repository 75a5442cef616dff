#include "core/store/assemble.h"

#include <array>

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

// Each loop prefetches what the next one reads.
void AddSmallOneBalls(const Store& store, std::span<const Vertex> run, Registers sketch) {
  for (const Vertex x : run) {
    Prefetch(&store.hash(x));
    PrefetchStart(store.state(x).out.slots());
  }
  for (const Vertex x : run) {
    for (const Vertex y : store.state(x).out.slots()) Prefetch(&store.hash(y));
  }
  for (const Vertex x : run) {
    AddHash(sketch, store.hash(x));
    for (const Vertex y : store.state(x).out.slots()) AddHash(sketch, store.hash(y));
  }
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
  // An empty slot stands in for v. That is faster than a branch.
  for (const Vertex x : store.state(v).out.slots())
    AddHash(sketch, store.hash(x == kNoVertex ? v : x));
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
    const std::span<const Vertex> taken = slots.first(std::min(slots.size(), run.size()));
    slots = slots.subspan(taken.size());
    std::ranges::copy(taken, run.begin());
    const std::span<Vertex> present =
        KeepIf(std::span(run).first(taken.size()), [](Vertex x) { return x != kNoVertex; });
    for (const Vertex x : present) Prefetch(&store.state(x));
    min_register = AddOneBalls(store, present, min_register, sketch);
    if (min_register == 0 && !slots.empty()) min_register = MinRegisterOf(sketch);
  }
}

}  // namespace twohop
