#include "core/snapshot/graph_loader.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "common/status.h"

namespace twohop {

absl::StatusOr<GraphLoader> GraphLoader::Create(const GraphOptions& options) {
  GraphLoader loader;
  TWOHOP_ASSIGN(loader.graph_, Graph::Create(options));
  for (int i = 0; i < options.shards; ++i) loader.shards_.emplace_back(loader.store(), i);
  return loader;
}

absl::Status GraphLoader::OnEveryShard(absl::FunctionRef<void(ShardLoader&)> step) {
  Engine::Of(*graph_).pool_for_loading().Run([&](int index) { step(shards_[index]); });
  absl::Status status;
  for (const ShardLoader& shard : shards_) status.Update(shard.status());
  return status;
}

absl::Status GraphLoader::AddIds(std::span<const std::string_view> ids) {
  if (loaded_ > 0) return absl::DataLossError("ids come after edges");
  TWOHOP_TRY(store().CheckRoom(ids.size()));
  std::vector<Key> keys;
  keys.reserve(ids.size());
  for (const std::string_view id : ids) {
    if (absl::Status status = CheckId(id); !status.ok())
      return absl::DataLossError(status.message());
    keys.push_back(Key::Of(id));
  }
  store().Reserve(ids.size());
  numbered_.resize(numbered_.size() + ids.size());
  const std::span<Vertex> added = std::span(numbered_).last(ids.size());
  return OnEveryShard([&](ShardLoader& shard) { shard.AddIds(keys, added); });
}

absl::Status GraphLoader::AddVertices(std::span<const VertexRecord> vertices) {
  const size_t count = numbered_.size();
  std::vector<Vertex> sources;
  sources.reserve(vertices.size());
  for (const VertexRecord& vertex : vertices) {
    if (!vertex.continues) ++loaded_;
    if (loaded_ == 0) return absl::DataLossError("the first vertex continues another");
    if (loaded_ > count) return absl::DataLossError("there are more vertices than ids");
    if (std::ranges::any_of(vertex.neighbours, [&](uint32_t number) { return number >= count; })) {
      return absl::DataLossError("an edge leads to no vertex");
    }
    if (!vertex.times.empty() && vertex.times.size() != vertex.neighbours.size())
      return absl::DataLossError("a vertex has more or fewer times than edges");
    sources.push_back(numbered_[loaded_ - 1]);
  }
  return OnEveryShard([&](ShardLoader& shard) { shard.AddVertices(vertices, sources, numbered_); });
}

// The bound's allowance for deleting each vertex covers a copy of `numbered` as that grows.
uint64_t GraphLoader::MostGrowth(size_t ids) const {
  GrowthBound bound(graph_->options());
  bound.Update(store());
  return bound.ForStep(/*edges=*/0, ids);
}

absl::StatusOr<std::unique_ptr<Graph>> GraphLoader::Finish(uint64_t sequence, bool graph_changed,
                                                           const Window& window) {
  if (loaded_ != numbered_.size()) {
    return absl::DataLossError("there are more ids than vertices");
  }
  uint64_t asymmetry = 0;
  for (const ShardLoader& shard : shards_) asymmetry += shard.asymmetry();
  if (asymmetry != 0 && !graph_->options().directed) {
    if (!graph_changed) return absl::DataLossError("an undirected edge is listed at one end only");
    TWOHOP_TRY(OnEveryShard([](ShardLoader& shard) { shard.FindOneSidedArcs(); }));
  }
  numbered_ = std::vector<Vertex>();
  if (window.step == 0) return absl::DataLossError("the window has no step");
  store().CountErasures();
  TWOHOP_TRY(OnEveryShard([&](ShardLoader& shard) { shard.Finish(window.seconds > 0); }));
  Engine::Of(*graph_).FinishLoading(sequence, window);
  return std::move(graph_);
}

}  // namespace twohop
