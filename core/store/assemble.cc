#include "core/store/assemble.h"

#include <array>

#include "core/memory/prefetch.h"

namespace twohop {
namespace {

constexpr size_t kAssemblyRun = 128;

// Adds the 1-balls of the vertices in `run`. Each loop prefetches what the next one reads.
void AddOneBalls(const Store& store, std::span<Vertex> run, uint8_t min_register,
                 Registers sketch) {
  for (const Vertex x : run) Prefetch(&store.state(x));
  size_t count = 0;
  for (const Vertex x : run) {
    run[count] = x;
    count += store.state(x).max_register > min_register ? 1 : 0;
  }
  run = run.first(count);
  for (const Vertex x : run) {
    const NeighbourSet& out = store.state(x).out;
    if (out.is_hub()) {
      PrefetchStart(store.one_ball(x));
    } else {
      Prefetch(&store.hash(x));
      PrefetchStart(out.slots());
    }
  }
  for (const Vertex x : run) {
    const NeighbourSet& out = store.state(x).out;
    if (out.is_hub()) {
      Unite(sketch, store.one_ball(x));
    } else {
      for (const Vertex y : out.slots()) Prefetch(&store.hash(y));
    }
  }
  for (const Vertex x : run) {
    const NeighbourSet& out = store.state(x).out;
    if (out.is_hub()) continue;
    AddHash(sketch, store.hash(x));
    for (const Vertex y : out.slots()) AddHash(sketch, store.hash(y));
  }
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
  for (uint8_t min_register = 0; !slots.empty();
       min_register = slots.empty() ? 0 : MinRegisterOf(sketch)) {
    const size_t taken = std::min(slots.size(), run.size());
    size_t count = 0;
    for (const Vertex x : slots.first(taken)) {
      run[count] = x;
      count += x != kNoVertex ? 1 : 0;
    }
    slots = slots.subspan(taken);
    AddOneBalls(store, std::span(run).first(count), min_register, sketch);
  }
}

}  // namespace twohop
