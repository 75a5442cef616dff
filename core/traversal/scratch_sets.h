#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/memory/block_pool.h"
#include "core/store/vertex.h"

namespace twohop {

// The memory of one query's VertexSets and ProjectedLists. It takes long to make, so the
// process keeps that of finished queries for later ones. The static methods are thread-safe.
class ScratchSets {
 public:
  struct Set {
    std::vector<uint64_t> bits;  // One for each vertex of the graph.
    std::vector<uint32_t> used_words;
    std::vector<Vertex> list;
  };

  struct Kept {
    std::vector<Set> sets;
    std::unique_ptr<BlockPool> pool;
  };

  ScratchSets() = default;
  ScratchSets(const ScratchSets&) = delete;
  ~ScratchSets();

  // A set is empty both when it is taken and when it is put back.
  Set Take();
  void Put(Set set) { kept().sets.push_back(std::move(set)); }
  // The query frees every block that it takes from this.
  BlockPool& pool();

  // Frees those that no query is using.
  static void FreeIdle();
  // What four sets can grow to, in a graph with this Store::VertexLimit. No query has more at once.
  static uint64_t MostBytes(uint64_t vertex_limit) { return vertex_limit / 4 * 3; }

 private:
  Kept& kept();

  std::optional<Kept> kept_;
};

}  // namespace twohop
