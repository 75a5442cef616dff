#pragma once

#include <cstdint>
#include <vector>

#include "core/store/vertex.h"

namespace twohop {

// The memory of one query's VertexSets. It takes time in proportion to the graph to make, so the
// process keeps that of finished queries for later ones. The static methods are thread-safe.
class ScratchSets {
 public:
  struct Set {
    std::vector<uint64_t> bits;  // One for each vertex of the graph.
    std::vector<uint32_t> used_words;
    std::vector<Vertex> list;
  };

  ScratchSets() = default;
  ScratchSets(const ScratchSets&) = delete;
  ~ScratchSets();

  // A set is empty both when it is taken and when it is put back.
  Set Take();
  void Put(Set set) { sets_.push_back(std::move(set)); }

  // Frees those that no query is using.
  static void FreeIdle();
  // What four sets can grow to, in a graph with this Store::VertexLimit. No query has more at once.
  static uint64_t MostBytes(uint64_t vertex_limit) { return vertex_limit / 4 * 3; }

 private:
  std::vector<Set> sets_;
  bool has_borrowed_ = false;
};

}  // namespace twohop
