#include "core/store/shard_store.h"

namespace twohop {

ShardStore::ShardStore(const GraphOptions& options)
    : directed(options.directed),
      seed(options.seed),
      registers(options.registers),
      one_balls(options.registers),
      two_balls(options.registers) {}

Registers ShardStore::AddOneBall(Node& node) {
  node.hub = static_cast<uint32_t>(one_balls.size());
  one_balls.Append();
  one_ball_tallies.Append();
  hub_news.Append();
  return one_balls.Row(node.hub);
}

Registers ShardStore::AddTwoBall(Row row) {
  Node& node = nodes[row];
  node.stored = true;
  node.ball = static_cast<uint32_t>(two_balls.size());
  two_balls.Append();
  standings.Append().id_start = dictionary.IdStart(row);
  return two_balls.Row(node.ball);
}

size_t ShardStore::MemoryBytes() const {
  return pool.MemoryBytes() + dictionary.MemoryBytes() + nodes.MemoryBytes() + in.MemoryBytes() +
         one_balls.MemoryBytes() + one_ball_tallies.MemoryBytes() + hub_news.MemoryBytes() +
         two_balls.MemoryBytes() + standings.MemoryBytes();
}

}  // namespace twohop
