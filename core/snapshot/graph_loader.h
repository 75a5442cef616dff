#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include <absl/status/statusor.h>

#include "core/engine/engine.h"
#include "core/snapshot/shard_loader.h"

namespace twohop {

// Builds a graph from what a GraphSnapshot gave: first all the ids, and then all the vertices, in
// runs of any length. It checks all of its input. After a failure, discard the loader.
class GraphLoader {
 public:
  static absl::StatusOr<GraphLoader> Create(const GraphOptions& options);

  absl::Status AddIds(std::span<const std::string_view> ids);
  absl::Status AddVertices(std::span<const VertexRecord> vertices);
  // The most memory that adding this many ids can take, besides their text, or a few edges.
  uint64_t MostGrowth(size_t ids) const;
  // Builds the sketches. An undirected edge that is listed at one end only is dropped if the graph
  // changed while the snapshot was taken, and is otherwise a fault. With a window, every edge must
  // have come with a time.
  absl::StatusOr<std::unique_ptr<Graph>> Finish(uint64_t sequence, bool graph_changed = false,
                                                const Window& window = {});

 private:
  GraphLoader() = default;

  Store& store() const { return Engine::Of(*graph_).store_for_loading(); }
  absl::Status OnEveryShard(absl::FunctionRef<void(ShardLoader&)> step);

  std::unique_ptr<Graph> graph_;
  std::vector<ShardLoader> shards_;
  std::vector<Vertex> numbered_;  // The vertex that each number in the snapshot stands for.
  size_t loaded_ = 0;             // Vertices whose edges have come.
};

}  // namespace twohop
