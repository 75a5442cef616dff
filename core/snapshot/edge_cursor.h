#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "core/engine/number_pin.h"
#include "twohop/graph.h"

namespace twohop {

class Store;

// Walks a graph's edges a page at a time, and holds no lock between pages. Every edge that is there
// from the start of the walk to its end comes exactly once; one that is added or deleted meanwhile
// may or may not come. A vertex with no edges comes as a self-loop, so that the pages rebuild the
// graph; under a window, the self-loops are those that were seen. A partition gives only the edges
// that it counts. `graph` outlives the cursor.
class EdgeCursor {
 public:
  using Page = std::vector<std::pair<std::string, std::string>>;

  explicit EdgeCursor(const Graph& graph);

  // Where the graph stood at the start.
  Position position() const { return position_; }

  // Returns at most `most` edges, and none once the walk is over.
  Page Next(size_t most);
  // The times of the last page's edges, or none if the graph has no window.
  const std::vector<int64_t>& times() const { return times_; }

 private:
  // Whether the vertex has been there since the start.
  bool Remains(const Store& store, uint32_t vertex) const;
  // Takes one step, which adds at most one edge. Returns false at the end.
  bool Step(const Store& store, Page& page);
  void Add(const Store& store, uint32_t source, uint32_t target, Page& page);

  const Graph* graph_;
  NumberPin pin_{*graph_};
  Position position_;
  uint64_t erasures_;
  std::vector<bool> mentioned_;  // Whether each vertex has come as the end of an edge.
  uint32_t next_source_ = 0;
  std::vector<uint32_t> targets_;  // The neighbours still to come of vertex next_source_ - 1.
  uint32_t next_isolated_ = 0;
  std::vector<int64_t> times_;
};

}  // namespace twohop
