#include "core/store/shard_store.h"

namespace twohop {

ShardStore::ShardStore(const GraphOptions& options)
    : directed(options.directed),
      seed(options.seed),
      registers(options.registers),
      one_balls(options.registers),
      two_balls(options.registers) {}

Row ShardStore::AddVertex(const Key& key) {
  const Token token = TokenOf(key.word, seed, registers);
  tokens.Append() = token;
  nodes.Append().ceiling = token.value;
  if (directed) in.Append();
  return dictionary.Add(key);
}

Registers ShardStore::AddOneBall(Node& node) {
  node.hub = static_cast<uint32_t>(one_balls.size());
  one_balls.Append();
  hub_news.Append();
  return one_balls.Row(node.hub);
}

Registers ShardStore::AddTwoBall(Node& node) {
  node.stored = true;
  node.ball = static_cast<uint32_t>(two_balls.size());
  two_balls.Append();
  tallies.Append();
  return two_balls.Row(node.ball);
}

size_t ShardStore::MemoryBytes() const {
  return pool.MemoryBytes() + dictionary.MemoryBytes() + tokens.MemoryBytes() +
         nodes.MemoryBytes() + in.MemoryBytes() + one_balls.MemoryBytes() + hub_news.MemoryBytes() +
         two_balls.MemoryBytes() + tallies.MemoryBytes();
}

}  // namespace twohop
