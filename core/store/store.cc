#include "core/store/store.h"

namespace twohop {

Store::Store(const GraphOptions& options)
    : layout_(options.shards),
      estimator_(options.registers),
      partition_(options.partition),
      partitions_(options.partitions) {
  for (int i = 0; i < options.shards; ++i) shards_.push_back(std::make_unique<ShardStore>(options));
}

void Store::Reserve(uint64_t more) {
  const uint64_t limit = VertexLimit() + more * layout_.VertexAt(0, 1);
  tokens_.Resize(limit);
  erased_as_.Resize(limit);
  floors_.Reserve(limit);
}

Vertex Store::AddVertex(int shard, const Key& key) {
  ShardStore& own = *shards_[shard];
  const Row row = own.dictionary.Add(key);
  const Vertex v = layout_.VertexAt(shard, row);
  tokens_[v] = TokenOf(key.word, own.seed, own.registers);
  own.nodes.Resize(row + 1);
  if (own.directed) own.in.Resize(row + 1);
  own.nodes[row].ceiling = tokens_[v].value;
  own.nodes[row].unranked = PartitionOf(key) != partition_;
  if (own.nodes[row].unranked) floors_[v] = Floors::kDeaf;
  return v;
}

void Store::EraseVertex(Vertex v) {
  ShardStore& own = *shards_[layout_.ShardOf(v)];
  own.dictionary.Erase(layout_.RowOf(v));
  // The row stays in the lists that it is in.
  Node& node = own.nodes[layout_.RowOf(v)];
  node = {.unranked = true,
          .to_repair = node.to_repair,
          .to_resketch = node.to_resketch,
          .to_settle = node.to_settle};
  floors_[v] = Floors::kUnstored;
  erased_as_[v] = ++erasures_;
}

std::optional<Vertex> Store::Find(const Key& key) const {
  const int owner = layout_.OwnerOf(key.word);
  const std::optional<Row> row = shard(owner).dictionary.Find(key);
  if (!row) return std::nullopt;
  return layout_.VertexAt(owner, *row);
}

uint64_t Store::ShardBytes(int index) const {
  return shard(index).MemoryBytes() + shard(index).size() * (sizeof(Token) + sizeof(uint8_t));
}

uint64_t Store::VertexCount() const {
  uint64_t count = 0;
  for (const auto& shard : shards_) count += shard->vertices();
  return count;
}

uint64_t Store::VertexLimit() const {
  size_t rows = 0;
  for (const auto& shard : shards_) rows = std::max(rows, shard->size());
  return layout_.VertexAt(0, static_cast<Row>(rows));
}

}  // namespace twohop
