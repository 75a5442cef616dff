#include "core/store/store.h"

namespace twohop {

Store::Store(const GraphOptions& options) : layout_(options.shards), estimator_(options.registers) {
  for (int i = 0; i < options.shards; ++i) shards_.push_back(std::make_unique<ShardStore>(options));
}

void Store::Reserve(uint64_t more) {
  const uint64_t limit = VertexLimit() + more * layout_.VertexAt(0, 1);
  tokens_.Resize(limit);
  floors_.Reserve(limit);
}

Vertex Store::AddVertex(int shard, const Key& key) {
  ShardStore& own = *shards_[shard];
  const Vertex v = layout_.VertexAt(shard, own.dictionary.Add(key));
  tokens_[v] = TokenOf(key.word, own.seed, own.registers);
  own.nodes.Append().ceiling = tokens_[v].value;
  if (own.directed) own.in.Append();
  return v;
}

std::optional<Vertex> Store::Find(std::string_view id) const {
  const Key key = Key::Of(id);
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
  for (const auto& shard : shards_) count += shard->size();
  return count;
}

uint64_t Store::VertexLimit() const {
  size_t rows = 0;
  for (const auto& shard : shards_) rows = std::max(rows, shard->size());
  return layout_.VertexAt(0, static_cast<Row>(rows));
}

}  // namespace twohop
