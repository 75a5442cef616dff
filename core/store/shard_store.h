#pragma once

#include <cstdint>

#include "core/memory/block_pool.h"
#include "core/memory/column.h"
#include "core/sketch/register_sum.h"
#include "core/sketch/registers.h"
#include "core/store/dictionary.h"
#include "core/store/hub_delta.h"
#include "core/store/vertex_state.h"
#include "twohop/graph_options.h"

namespace twohop {

// What the ranking needs to know of a vertex that stores its 2-ball.
struct TwoBallSummary {
  RegisterSum register_sum;
  uint64_t id_prefix;  // See Dictionary::IdPrefix.
};

// The vertices of one shard, as columns. Only that shard's task in a phase writes them.
struct ShardStore {
  // A hub with more neighbours than this is large: a query in constant time cannot scan them all.
  static constexpr uint32_t kLargeHubDegree = 4096;

  explicit ShardStore(const GraphOptions& options);

  // Each of these gives the vertex an empty sketch, and returns it.
  Registers AddOneBall(VertexState& state);
  Registers AddTwoBall(Row row);
  // Each of these frees the vertex's sketch, for another vertex to use.
  void DropOneBall(const VertexState& state);
  void DropTwoBall(VertexState& state);

  // Call at the end of a phase that changes degrees.
  void SortLargeHubs();

  // An undirected edge is stored as two arcs. This is true for the one that counts as the edge.
  bool CountsAsEdge(Vertex tail, Vertex head) const { return directed || tail < head; }

  // The vertices with an edge to this one. Their 2-balls contain its 1-ball.
  const NeighbourSet& in_neighbours(Row row) const { return directed ? in[row] : states[row].out; }

  // The number of rows, which includes those of erased vertices.
  size_t size() const { return states.size(); }
  size_t vertices() const { return dictionary.size(); }
  size_t stored_sketches() const { return two_balls.size() - free_two_balls.size(); }
  size_t MemoryBytes() const;

  const bool directed;
  // Every edge is held the other way round, so that `out` and the sketches follow in-edges. Only
  // the code that takes edges in or gives them out needs to know.
  const bool reversed;
  const uint64_t seed;
  const int registers;

  uint64_t edges = 0;           // The arcs from this shard that count as edges.
  std::vector<Row> large_hubs;  // In order of falling degree, whenever a query can run.
  bool large_hubs_changed = false;
  BlockPool pool;

  // These are indexed by Row.
  Dictionary dictionary{pool};
  Column<VertexState> states;
  Column<NeighbourSet> in;  // In a directed graph only.

  // These are indexed by VertexState::hub.
  Column<uint8_t> one_balls;
  Column<RegisterSum> one_ball_sums;
  Column<HubDelta> hub_deltas;
  Column<uint16_t> one_ball_stale;  // How many registers may be stale. See Unlinker.
  std::vector<uint32_t> free_one_balls;

  // These are indexed by VertexState::ball.
  Column<uint8_t> two_balls;
  Column<TwoBallSummary> summaries;
  Column<uint16_t> two_ball_stale;  // How many registers may be stale. See Rebuilder.
  std::vector<uint32_t> free_two_balls;
};

}  // namespace twohop
