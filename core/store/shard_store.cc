#include "core/store/shard_store.h"

namespace twohop {
namespace {

// A row of zeros that some columns share.
uint32_t TakeRow(std::vector<uint32_t>& free, auto& first, auto&... others) {
  if (free.empty()) {
    first.Append();
    (others.Append(), ...);
    return static_cast<uint32_t>(first.size() - 1);
  }
  const uint32_t row = free.back();
  free.pop_back();
  return row;
}

void GiveRow(uint32_t row, std::vector<uint32_t>& free, auto&... columns) {
  (std::ranges::fill(std::as_writable_bytes(columns.Row(row)), std::byte{0}), ...);
  free.push_back(row);
}

}  // namespace

ShardStore::ShardStore(const GraphOptions& options)
    : directed(options.directed),
      seed(options.seed),
      registers(options.registers),
      one_balls(options.registers),
      two_balls(options.registers) {}

Registers ShardStore::AddOneBall(Node& node) {
  node.hub = TakeRow(free_one_balls, one_balls, one_ball_tallies, hub_news, hub_doubts);
  return one_balls.Row(node.hub);
}

Registers ShardStore::AddTwoBall(Row row) {
  Node& node = nodes[row];
  node.stored = true;
  node.ball = TakeRow(free_two_balls, two_balls, standings, doubts);
  standings[node.ball].id_start = dictionary.IdStart(row);
  return two_balls.Row(node.ball);
}

void ShardStore::DropOneBall(const Node& node) {
  GiveRow(node.hub, free_one_balls, one_balls, one_ball_tallies, hub_news, hub_doubts);
}

void ShardStore::DropTwoBall(Node& node) {
  GiveRow(node.ball, free_two_balls, two_balls, standings, doubts);
  node.stored = false;
  node.loudest = 0;
}

size_t ShardStore::MemoryBytes() const {
  return pool.MemoryBytes() + dictionary.MemoryBytes() + nodes.MemoryBytes() + in.MemoryBytes() +
         one_balls.MemoryBytes() + one_ball_tallies.MemoryBytes() + hub_news.MemoryBytes() +
         hub_doubts.MemoryBytes() + two_balls.MemoryBytes() + standings.MemoryBytes() +
         doubts.MemoryBytes();
}

}  // namespace twohop
