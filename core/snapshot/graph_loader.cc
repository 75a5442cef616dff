#include "core/snapshot/graph_loader.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "common/status.h"
#include "core/engine/engine.h"
#include "core/snapshot/shard_loader.h"

namespace twohop {

struct GraphLoader::State {
  Engine& engine() const { return Engine::Of(*graph); }

  absl::Status OnEveryShard(absl::FunctionRef<void(ShardLoader&)> step) {
    engine().pool_for_loading().Run([&](int index) { step(shards[index]); });
    absl::Status status;
    for (const ShardLoader& shard : shards) status.Update(shard.status());
    return status;
  }

  std::unique_ptr<Graph> graph;
  bool keep_sketches = false;
  std::vector<ShardLoader> shards;
  std::vector<Numbered> numbered;
  size_t loaded = 0;  // Vertices whose edges have come.
};

absl::StatusOr<GraphLoader> GraphLoader::Create(const GraphOptions& options, bool keep_sketches) {
  absl::StatusOr<std::unique_ptr<Graph>> graph = Graph::Create(options);
  if (!graph.ok()) return graph.status();
  // A snapshot's sketches follow out-edges.
  keep_sketches = keep_sketches && options.sketch_direction == Direction::kOut;
  auto state = std::make_unique<State>(State{*std::move(graph), keep_sketches});
  for (int i = 0; i < options.shards; ++i) {
    state->shards.emplace_back(state->engine().store_for_loading(), i, keep_sketches);
  }
  return GraphLoader(std::move(state));
}

GraphLoader::GraphLoader(std::unique_ptr<State> state) : state_(std::move(state)) {}
GraphLoader::GraphLoader(GraphLoader&& other) noexcept = default;
GraphLoader::~GraphLoader() = default;

absl::Status GraphLoader::AddIds(std::span<const std::string_view> ids) {
  if (state_->loaded > 0) return absl::DataLossError("ids come after edges");
  TWOHOP_TRY(state_->engine().store_for_loading().CheckRoom(ids.size()));
  std::vector<Key> keys;
  keys.reserve(ids.size());
  for (const std::string_view id : ids) {
    if (absl::Status status = CheckId(id); !status.ok())
      return absl::DataLossError(status.message());
    keys.push_back(Key::Of(id));
  }
  state_->engine().store_for_loading().Reserve(ids.size());
  state_->numbered.resize(state_->numbered.size() + ids.size());
  const std::span<Numbered> added = std::span(state_->numbered).last(ids.size());
  return state_->OnEveryShard([&](ShardLoader& shard) { shard.AddIds(keys, added); });
}

absl::Status GraphLoader::AddVertices(std::span<const VertexRecord> vertices) {
  const size_t count = state_->numbered.size();
  const size_t registers = state_->graph->options().registers;
  if (vertices.size() > count - state_->loaded) {
    return absl::DataLossError("there are more vertices than ids");
  }
  for (const VertexRecord& vertex : vertices) {
    if (std::ranges::any_of(vertex.neighbours, [&](uint32_t number) { return number >= count; })) {
      return absl::DataLossError("an edge leads to no vertex");
    }
    if (state_->keep_sketches && !vertex.sketch.empty() && vertex.sketch.size() != registers) {
      return absl::DataLossError("a sketch has the wrong size");
    }
  }
  const size_t first = std::exchange(state_->loaded, state_->loaded + vertices.size());
  return state_->OnEveryShard(
      [&](ShardLoader& shard) { shard.AddVertices(vertices, first, state_->numbered); });
}

absl::StatusOr<std::unique_ptr<Graph>> GraphLoader::Finish(uint64_t sequence) {
  if (state_->loaded != state_->numbered.size()) {
    return absl::DataLossError("there are more ids than vertices");
  }
  uint64_t asymmetry = 0;
  for (const ShardLoader& shard : state_->shards) asymmetry += shard.asymmetry();
  if (asymmetry != 0 && !state_->graph->options().directed) {
    return absl::DataLossError("an undirected edge is listed at one end only");
  }
  TWOHOP_TRY(state_->OnEveryShard([](ShardLoader& shard) { shard.Finish(); }));
  state_->engine().FinishLoading(sequence);
  return std::move(state_->graph);
}

}  // namespace twohop
