#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <absl/status/statusor.h>

#include "core/reference/algorithms.h"
#include "twohop/edge_batch.h"

namespace twohop::bench {

using reference::Edge;

// A stream of distinct edges with no self-loops, which is all that the paper's algorithms accept.
// Vertices are numbered from 0 in order of appearance.
struct Workload {
  static absl::StatusOr<Workload> FromFile(const std::string& path, bool directed);
  // About 2.7M vertices and 9.2M edges at scale 1: the size of the paper's YouTube graph.
  static Workload PowerLaw(double scale);
  static Workload FromEdges(std::string name, std::vector<Edge> edges);

  // Returns the vertex's id in the file, or its number if the graph was generated.
  std::string Id(uint32_t v) const { return ids.empty() ? std::to_string(v) : ids[v]; }
  // Returns the edges from `first` up to `last`. The default batch size is the client's.
  std::vector<EdgeBatch> Batches(size_t first, size_t last, size_t batch_size = 16'384) const;
  std::vector<EdgeBatch> Batches() const { return Batches(0, edges.size()); }

  // Returns "u v" lines of vertex numbers. `with_counts` puts a line "VERTICES EDGES" first.
  std::string AsText(bool with_counts) const;

  std::string name;
  bool directed = false;
  uint32_t vertices = 0;
  std::vector<Edge> edges;
  std::vector<std::string> ids;
};

// A graph of the first edges of a workload, and plain searches on it. It shares no code with the
// core, whose answers it checks.
class PlainGraph {
 public:
  PlainGraph(const Workload& workload, size_t edges);

  uint32_t vertices() const { return static_cast<uint32_t>(starts_.size() - 1); }
  // The neighbours are in the order in which their edges arrived.
  std::span<const uint32_t> Neighbours(uint32_t v) const {
    return std::span(targets_).subspan(starts_[v], starts_[v + 1] - starts_[v]);
  }
  std::vector<uint32_t> Ball(uint32_t v) const;
  double Jaccard(uint32_t u, uint32_t v) const;

 private:
  std::vector<size_t> starts_;
  std::vector<uint32_t> targets_;
};

// A set of vertices that is quick to fill and to empty.
class VertexSet {
 public:
  explicit VertexSet(uint32_t vertices) : present_(vertices) {}

  void Add(uint32_t v) {
    if (std::exchange(present_[v], 1) == 0) members_.push_back(v);
  }
  std::vector<uint32_t> Take() {
    for (const uint32_t v : members_) present_[v] = 0;
    return std::exchange(members_, {});
  }

 private:
  std::vector<uint8_t> present_;
  std::vector<uint32_t> members_;
};

}  // namespace twohop::bench
