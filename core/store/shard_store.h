#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/memory/block_pool.h"
#include "core/memory/column.h"
#include "core/store/dictionary.h"
#include "core/store/edge_times.h"
#include "core/store/hubs.h"
#include "core/store/in_neighbours.h"
#include "core/store/vertex_state.h"
#include "twohop/graph_options.h"

namespace twohop {

// The vertices of one shard, as columns. Only that shard's task in a phase writes them.
struct ShardStore {
  // A hub with more neighbours than this is large: a query scans them only if it gains much by
  // that,
  static constexpr uint32_t kLargeHubDegree = 4096;
  // and never more than this many.
  static constexpr uint32_t kLongestScan = 65'536;

  ShardStore(const GraphOptions& options, int shard);

  // Call when a degree passes kLargeHubDegree, and when it falls to that.
  void AddLargeHub(Row row);
  void RemoveLargeHub(Row row);
  // Call at the end of a phase that changes degrees.
  void SortLargeHubs();

  // An undirected edge is stored as two arcs. This is true for the one that counts as the edge.
  bool CountsAsEdge(Vertex tail, Vertex head) const { return directed || tail < head; }
  // That arc of an edge or a self-loop. The shard of its tail keeps its time.
  Arc CountedArc(Vertex tail, Vertex head) const {
    return directed ? Arc{tail, head} : Arc{std::min(tail, head), std::max(tail, head)};
  }

  // The vertices with an edge to this one. Their 2-balls contain its 1-ball.
  const NeighbourSet& in_neighbours(Row row) const { return directed ? in[row] : states[row].out; }

  // Whether the row holds a vertex with no edge and no self-loop.
  bool IsIsolated(Row row) const {
    return states[row].out.size() == 0 && !states[row].has_loop && in_neighbours(row).size() == 0 &&
           !dictionary.IsErased(row);
  }

  // Whether deletions must count the stale registers of a stored 2-ball. No query reads that of a
  // small hub which a bulk load has yet to build.
  bool CountsStale(const VertexState& state) const {
    return state.hub >= hubs.unbuilt() || state.out.size() >= kLargeHubDegree;
  }

  // The number of rows, which includes those of erased vertices.
  size_t size() const { return states.size(); }
  size_t vertices() const { return dictionary.size(); }
  size_t MemoryBytes() const;

  const int index;
  const bool directed;
  // Every edge is held the other way round, so that `out` and the sketches follow in-edges. Only
  // the code that takes edges in or gives them out needs to know.
  const bool reversed;
  const uint64_t seed;
  const int registers;

  uint64_t edges = 0;          // The arcs from this shard that count as edges.
  uint64_t counted_edges = 0;  // Those of them that no other graph partition counts.
  uint64_t owned_vertices = 0;
  std::vector<Row> large_hubs;  // In order of falling degree, whenever a query can run.
  bool large_hubs_changed = false;
  // Rises when one of those comes, goes or moves, and when its 2-ball is built anew.
  uint64_t large_hubs_version = 0;
  BlockPool pool;

  // These are indexed by Row.
  Dictionary dictionary{pool};
  Column<VertexState> states;
  InNeighbours in;  // In a directed graph only.

  Hubs hubs{registers};
  EdgeTimes times;
};

}  // namespace twohop
