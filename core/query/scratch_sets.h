#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "core/query/exact_set.h"

namespace twohop {

// The sets that one query works with. They take time in proportion to the graph to make, so the
// process keeps those of finished queries for later ones. The static methods are thread-safe.
struct ScratchSets {
  struct GiveBack {
    void operator()(ScratchSets* sets) const;
  };
  using Loan = std::unique_ptr<ScratchSets, GiveBack>;

  static Loan Borrow();
  // Frees those that no query is using.
  static void FreeIdle();
  // What they can grow to, in a graph with this Store::VertexLimit.
  static uint64_t MostBytes(uint64_t vertex_limit) { return vertex_limit / 4 * 3; }

  std::array<ExactSet, 2> for_long_searches;
  std::array<ExactSet, 2> for_short_searches;
};

}  // namespace twohop
