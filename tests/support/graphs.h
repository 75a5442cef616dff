// Small graphs, and the brute-force answers that the product is held to.

#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <random>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <gtest/gtest.h>

#include "twohop/graph.h"

namespace twohop {

using TextEdge = std::pair<std::string, std::string>;
using TextEdges = std::vector<TextEdge>;

template <typename T>
T OneOf(std::initializer_list<T> choices, std::mt19937_64& random) {
  return choices.begin()[random() % choices.size()];
}

// A power-law stream with numbers and names for ids, repeated and reversed edges, and self-loops.
TextEdges MessyStream(uint64_t vertices, size_t edges, uint64_t seed);

// A graph kept in the plainest way.
class Model {
 public:
  Model(bool directed, std::span<const TextEdge> edges);

  std::vector<std::string_view> Ids() const;
  const EdgeCounts& counts() const { return counts_; }
  size_t Degree(std::string_view id) const { return out_[index_.find(id)->second].size(); }
  // As ascending positions in Ids().
  std::vector<uint32_t> Ball(std::string_view id, Neighbourhood set = Neighbourhood::kB2) const;
  // The same, each with its distance. No path goes on through a vertex of more than `max_degree`.
  std::vector<std::pair<uint32_t, uint32_t>> Hops(std::string_view id, Neighbourhood set,
                                                  uint64_t max_degree = UINT64_MAX) const;
  // The least and the most that degrees and the size of the graph allow that set to hold.
  std::pair<uint64_t, uint64_t> BoundsOf(std::string_view id, Neighbourhood set) const;
  size_t Shared(std::string_view u, std::string_view v, Neighbourhood set) const;
  double Jaccard(std::string_view u, std::string_view v,
                 Neighbourhood set = Neighbourhood::kB2) const;
  double Harmonic(std::string_view id) const;
  // Every vertex, best first, by its exact score.
  std::vector<RankedVertex> ExactRanking() const;

 private:
  bool directed_;
  std::map<std::string, uint32_t, std::less<>> index_;
  std::vector<std::set<uint32_t>> out_;
  EdgeCounts counts_;
};

std::unique_ptr<Graph> NewGraph(const GraphOptions& options);
EdgeBatch BatchOf(std::span<const TextEdge> edges);
EdgeCounts Load(Graph& graph, std::span<const TextEdge> edges, size_t batch_size = 4096);

// What a restart from a snapshot gives.
std::unique_ptr<Graph> CopyThroughSnapshot(const Graph& graph, const GraphOptions& options);
std::vector<uint8_t> SketchOf(std::span<const std::string_view> ids, const GraphOptions& options);
// A hub's 2-ball as Lazy-Alg has left it, without the pending updates that a query adds.
std::vector<uint8_t> StoredSketchOf(const Graph& graph, std::string_view hub);

// Whether `graph` has the model's vertices and edges and the sketch of each true ball, whether its
// heaps hold what a scan of those sketches gives, and whether its ranking has each vertex's own
// score.
testing::AssertionResult IsSettledCopyOf(const Graph& graph, const Model& model);

}  // namespace twohop
