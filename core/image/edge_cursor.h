#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "twohop/graph.h"

namespace twohop {

// Walks a graph's edges a page at a time, and holds nothing up between pages. It gives every edge
// that is there from its creation to its end, once, and perhaps some that come or go meanwhile. A
// vertex with no edges comes as a self-loop, so the pages rebuild the graph. `graph` outlives the
// cursor.
class EdgeCursor {
 public:
  using Page = std::vector<std::pair<std::string, std::string>>;

  explicit EdgeCursor(const Graph& graph);

  // Where the graph stood at the start.
  Position position() const { return position_; }

  // At most `most` edges, and none once the walk is over.
  Page Next(size_t most);

 private:
  // Whether the vertex has been there since the start.
  bool Remains(uint32_t vertex) const;
  // Takes one step, which adds at most one edge. Returns false at the end.
  bool Step(Page& page);

  const Engine* engine_;
  Position position_;
  uint64_t erasures_;
  std::vector<bool> mentioned_;  // By vertex, for those that were there at the start.
  uint32_t next_source_ = 0;
  std::vector<uint32_t> targets_;  // Still to come, of the vertex before next_source_.
  uint32_t next_loner_ = 0;
};

}  // namespace twohop
