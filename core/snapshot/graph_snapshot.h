#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include <absl/functional/function_ref.h>
#include <absl/status/status.h>

#include "common/mutex.h"
#include "twohop/graph.h"

namespace twohop {

// A vertex as a snapshot holds it. Vertices are numbered from 0, in the order of ForEachId.
struct VertexRecord {
  std::span<const uint32_t> neighbours;  // Out-neighbours, in no particular order.
  bool pending = false;                  // Other vertices' sketches may lack some of them.
  // The sketch of its 2-ball along out-edges. This is empty if none is stored, if it may be stale,
  // or if the graph's sketches follow in-edges.
  std::span<const uint8_t> sketch;
};

// All of a graph's state, in a form that does not depend on its shards. While the image lives,
// changes to the graph wait and queries go on.
class GraphSnapshot {
 public:
  explicit GraphSnapshot(const Graph& graph);

  // Each of these stops at the first failure, and returns it.
  absl::Status ForEachId(absl::FunctionRef<absl::Status(std::string_view)> visit) const;
  absl::Status ForEachVertex(absl::FunctionRef<absl::Status(const VertexRecord&)> visit) const;

 private:
  const Graph* graph_;
  MutexLock no_changes_;
};

}  // namespace twohop
