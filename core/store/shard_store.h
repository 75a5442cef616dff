#pragma once

#include <cstdint>

#include "core/memory/block_pool.h"
#include "core/memory/chunked_array.h"
#include "core/sketch/registers.h"
#include "core/sketch/tally.h"
#include "core/sketch/token.h"
#include "core/store/dictionary.h"
#include "core/store/hub_news.h"
#include "core/store/node.h"
#include "twohop/graph_options.h"

namespace twohop {

// The vertices of one shard, as columns. Only that shard's thread writes them.
struct ShardStore {
  explicit ShardStore(const GraphOptions& options);

  // Adds a vertex with no edges. `key` is not there yet.
  Row AddVertex(const Key& key);
  // Each gives the vertex an empty sketch, and returns it.
  Registers AddOneBall(Node& node);
  Registers AddTwoBall(Node& node);

  // Those whose 2-balls take in this vertex's 1-ball: its in-neighbours.
  const NeighbourSet& audience(Row row) const { return directed ? in[row] : nodes[row].out; }

  size_t size() const { return nodes.size(); }
  size_t MemoryBytes() const;

  const bool directed;
  const uint64_t seed;
  const int registers;

  BlockPool pool;

  // By row.
  Dictionary dictionary{pool};
  ChunkedArray<Token> tokens;
  ChunkedArray<Node> nodes;
  ChunkedArray<NeighbourSet> in;  // In a directed graph only.

  // By Node::hub.
  ChunkedArray<uint8_t> one_balls;
  ChunkedArray<HubNews> hub_news;

  // By Node::ball.
  ChunkedArray<uint8_t> two_balls;
  ChunkedArray<Tally> tallies;
};

}  // namespace twohop
