#include "core/store/assemble.h"

#include <array>

#include "core/memory/prefetch.h"

namespace twohop {
namespace {

constexpr size_t kAssemblyRun = 128;

// Each pass fetches what the next one reads.
void AddOneBalls(const Store& store, std::span<Vertex> run, uint8_t floor, Registers sketch) {
  for (const Vertex x : run) Prefetch(&store.node(x));
  size_t count = 0;
  for (const Vertex x : run) {
    run[count] = x;
    count += store.node(x).ceiling > floor ? 1 : 0;
  }
  run = run.first(count);
  for (const Vertex x : run) {
    const NeighbourSet& out = store.node(x).out;
    if (out.is_hub()) {
      PrefetchStart(store.one_ball(x));
    } else {
      Prefetch(&store.token(x));
      PrefetchStart(out.slots());
    }
  }
  for (const Vertex x : run) {
    const NeighbourSet& out = store.node(x).out;
    if (out.is_hub()) {
      Unite(sketch, store.one_ball(x));
    } else {
      for (const Vertex y : out.slots()) Prefetch(&store.token(y));
    }
  }
  for (const Vertex x : run) {
    const NeighbourSet& out = store.node(x).out;
    if (out.is_hub()) continue;
    AddToken(sketch, store.token(x));
    for (const Vertex y : out.slots()) AddToken(sketch, store.token(y));
  }
}

}  // namespace

void AddNeighbourTokens(const Store& store, Vertex v, Registers sketch) {
  AddToken(sketch, store.token(v));
  // An empty slot stands in for v. That is faster than a branch.
  for (const Vertex x : store.node(v).out.slots())
    AddToken(sketch, store.token(x == kNoVertex ? v : x));
}

// The neighbours go in runs that fit the cache. As the sketch fills, its floor rules out most of a
// hub's neighbours by their ceilings alone.
void AssembleTwoBall(const Store& store, Vertex v, Registers sketch) {
  AddToken(sketch, store.token(v));
  std::span<const Vertex> slots = store.node(v).out.slots();
  std::array<Vertex, kAssemblyRun> run;
  for (uint8_t floor = 0; !slots.empty(); floor = slots.empty() ? 0 : FloorOf(sketch)) {
    const size_t taken = std::min(slots.size(), run.size());
    size_t count = 0;
    for (const Vertex x : slots.first(taken)) {
      run[count] = x;
      count += x != kNoVertex ? 1 : 0;
    }
    slots = slots.subspan(taken);
    AddOneBalls(store, std::span(run).first(count), floor, sketch);
  }
}

}  // namespace twohop
