#pragma once

#include <cstdint>

#include "core/memory/block_pool.h"
#include "core/memory/column.h"
#include "core/sketch/registers.h"
#include "core/sketch/tally.h"
#include "core/store/dictionary.h"
#include "core/store/hub_news.h"
#include "core/store/node.h"
#include "twohop/graph_options.h"

namespace twohop {

// What the ranking needs of a vertex that stores its 2-ball.
struct Standing {
  Tally tally;
  uint64_t id_start;  // Dictionary::IdStart.
};

// The vertices of one shard, as columns. Only that shard's thread writes them.
struct ShardStore {
  explicit ShardStore(const GraphOptions& options);

  // Each gives the vertex an empty sketch, and returns it.
  Registers AddOneBall(Node& node);
  Registers AddTwoBall(Row row);
  // Each keeps the memory for the next.
  void DropOneBall(const Node& node);
  void DropTwoBall(Node& node);

  // Whether the arc is the one of its edge that counts.
  bool Counts(Vertex tail, Vertex head) const { return directed || tail < head; }

  // Those whose 2-balls take in this vertex's 1-ball: its in-neighbours.
  const NeighbourSet& audience(Row row) const { return directed ? in[row] : nodes[row].out; }

  // Rows, with those of erased vertices.
  size_t size() const { return nodes.size(); }
  size_t vertices() const { return dictionary.size(); }
  size_t stored_sketches() const { return two_balls.size() - free_two_balls.size(); }
  size_t MemoryBytes() const;

  const bool directed;
  const uint64_t seed;
  const int registers;

  BlockPool pool;

  // By row.
  Dictionary dictionary{pool};
  Column<Node> nodes;
  Column<NeighbourSet> in;  // In a directed graph only.

  // By Node::hub.
  Column<uint8_t> one_balls;
  Column<Tally> one_ball_tallies;
  Column<HubNews> hub_news;
  Column<uint16_t> hub_doubts;  // Registers that deleted neighbours may hold. See Unlinker.
  std::vector<uint32_t> free_one_balls;

  // By Node::ball.
  Column<uint8_t> two_balls;
  Column<Standing> standings;
  Column<uint16_t> doubts;  // Registers that deletions may have left wrong. See Mender.
  std::vector<uint32_t> free_two_balls;
};

}  // namespace twohop
