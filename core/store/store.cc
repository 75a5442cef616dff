#include "core/store/store.h"

#include <absl/strings/str_cat.h>

namespace twohop {

Store::Store(const GraphOptions& options)
    : layout_(options.shards),
      estimator_(options.registers),
      partition_(Partition::Of(options)),
      tags_(options) {
  for (int i = 0; i < options.shards; ++i)
    shards_.push_back(std::make_unique<ShardStore>(options, i));
}

absl::Status Store::CheckRoom(uint64_t more) const {
  for (const auto& shard : shards_) {
    if (shard->size() + more <= layout_.max_rows()) continue;
    return absl::ResourceExhaustedError(absl::StrCat(
        "the batch could take a shard past its limit of ", layout_.max_rows(), " vertices"));
  }
  return absl::OkStatus();
}

void Store::Reserve(uint64_t more) {
  const uint64_t limit = VertexLimit() + more * layout_.VertexAt(0, 1);
  hashes_.Resize(limit);
  erased_as_.Resize(limit);
  min_registers_.Reserve(limit);
  small_numbers_.Reserve(limit);
  tags_.SetVertexLimit(hashes_.size());
  if (!partition_.is_whole()) placements_.Resize(limit);
}

[[gnu::noinline]] Vertex Store::AddVertex(int shard, const Key& key) {
  ShardStore& own = *shards_[shard];
  const Row row = key.word < small_numbers_.limit() ? own.dictionary.AddUnindexed(key)
                                                    : own.dictionary.Add(key);
  const Vertex v = layout_.VertexAt(shard, row);
  small_numbers_.Set(key.word, v);
  hashes_[v] = HashVertex(key.word, own.seed, own.registers);
  own.states.Resize(row + 1);
  if (own.directed) own.in.Resize(row + 1);
  own.states[row].max_register = hashes_[v].value;
  own.states[row].erased = false;
  if (!partition_.is_whole()) placements_[v] = partition_.PlacementOf(key.word);
  own.owned_vertices += Owns(v) ? 1 : 0;
  tags_.OnNewVertex(v, key);
  return v;
}

void Store::EraseVertex(Vertex v) {
  ShardStore& own = *shards_[layout_.ShardOf(v)];
  small_numbers_.Set(own.dictionary.NumberOf(layout_.RowOf(v)), kNoVertex);
  own.dictionary.Erase(layout_.RowOf(v));
  own.owned_vertices -= Owns(v) ? 1 : 0;
  // The row is still in the lists that these flags stand for.
  VertexState& state = own.states[layout_.RowOf(v)];
  if (state.has_loop) own.times.Erase({v, v});
  state = {.erased = true,
           .red_listed = state.red_listed,
           .stale_one_ball_listed = state.stale_one_ball_listed,
           .stale_two_ball_listed = state.stale_two_ball_listed};
  min_registers_[v] = MinRegisters::kNoCandidate;
  erased_as_[v] = erasures_;
  tags_.OnErase(v);
}

Vertex Store::MoveDown(Vertex v) {
  const auto state_of = [&](Vertex x) -> VertexState& {
    return shard(layout_.ShardOf(x)).states[layout_.RowOf(x)];
  };
  ShardStore& own = shard(layout_.ShardOf(v));
  const Row from = layout_.RowOf(v);
  const Row to = own.dictionary.MoveDown(from);
  const Vertex moved = layout_.VertexAt(layout_.ShardOf(v), to);

  small_numbers_.Set(own.dictionary.NumberOf(to), moved);
  if (timed_) MoveTimes(v, moved);
  own.in_neighbours(from).ForEach([&](Vertex x) { state_of(x).out.Replace(v, moved); });
  if (own.directed) {
    own.states[from].out.ForEach(
        [&](Vertex y) { shard(layout_.ShardOf(y)).in.Edit(layout_.RowOf(y)).Replace(v, moved); });
    own.in.Move(from, to);
  }
  std::swap(own.states[from], own.states[to]);
  std::swap(min_registers_[v], min_registers_[moved]);
  hashes_[moved] = hashes_[v];
  tags_.OnMove(v, moved);
  if (!partition_.is_whole()) placements_[moved] = placements_[v];
  if (own.states[to].out.is_hub()) own.hubs[own.states[to].hub].row = to;
  if (own.states[to].out.size() > ShardStore::kLargeHubDegree) {
    std::ranges::replace(own.large_hubs, from, to);
    ++own.large_hubs_version;
  }
  return moved;
}

void Store::MoveTimes(Vertex from, Vertex to) {
  const auto move = [&](Arc before, Arc after) {
    if (const auto time = shard(layout_.ShardOf(before.tail)).times.Erase(before))
      shard(layout_.ShardOf(after.tail)).times.Note(after, *time);
  };
  const ShardStore& own = owner(from);
  state(from).out.ForEach([&](Vertex y) { move(own.CountedArc(from, y), own.CountedArc(to, y)); });
  if (own.directed) in_neighbours(from).ForEach([&](Vertex x) { move({x, from}, {x, to}); });
  if (state(from).has_loop) move({from, from}, {to, to});
}

void Store::Truncate(int shard, size_t rows) {
  ShardStore& own = *shards_[shard];
  own.dictionary.Truncate(rows);
  own.states.Truncate(rows);
  own.in.Truncate(rows);
  const uint64_t limit = VertexLimit();
  hashes_.Truncate(limit);
  placements_.Truncate(limit);
  min_registers_.Truncate(limit);
  tags_.SetVertexLimit(hashes_.size());
  // The small numbers that no longer have room go to their dictionaries.
  for (Key key{limit}; key.word < small_numbers_.limit(); ++key.word) {
    const Vertex v = small_numbers_[key.word];
    if (v == kNoVertex) continue;
    Dictionary& dictionary = shards_[layout_.ShardOf(v)]->dictionary;
    if (!dictionary.Find(key)) dictionary.Index(layout_.RowOf(v), key);
  }
  small_numbers_.Truncate(limit);
  // No reader is left that could ask about an earlier erasure.
  erased_as_.Truncate(0);
  erased_as_.Resize(limit);
}

std::optional<Vertex> Store::Find(const Key& key) const {
  if (const Vertex v = small_numbers_[key.word]; v != kNoVertex) return v;
  const int owner = layout_.OwnerOf(key.word);
  const std::optional<Row> row = shard(owner).dictionary.Find(key);
  if (!row) return std::nullopt;
  return layout_.VertexAt(owner, *row);
}

void Store::SummariseTwoBall(Vertex v) {
  const RegistersView ball = two_ball(v);
  hub(v).two_ball_sum = RegisterSumOf(ball);
  if (state(v).out.size() > ShardStore::kLargeHubDegree)
    ++shard(layout_.ShardOf(v)).large_hubs_version;
  // Every shard reads this array, so a needless write would cost them all a cache line.
  if (const uint8_t least = MinRegisterOf(ball); least != min_registers_[v]) {
    min_registers_[v] = least;
  }
}

uint64_t Store::ShardBytes(int index) const {
  const size_t shared_columns = sizeof(VertexHash) + sizeof(uint8_t) + sizeof(Vertex) +
                                (partition_.is_whole() ? 0 : sizeof(Partition::Placement));
  return shard(index).MemoryBytes() + shard(index).size() * shared_columns;
}

uint64_t Store::VertexLimit() const {
  size_t rows = 0;
  for (const auto& shard : shards_) rows = std::max(rows, shard->size());
  return layout_.VertexAt(0, static_cast<Row>(rows));
}

}  // namespace twohop
