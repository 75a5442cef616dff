#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <absl/status/status.h>

#include "core/memory/scratch.h"
#include "core/snapshot/graph_snapshot.h"
#include "core/store/key.h"
#include "core/store/store.h"

namespace twohop {

// The vertex that a number in the snapshot stands for.
struct Numbered {
  Vertex vertex;
  VertexHash hash;
};

// One shard's part in loading a snapshot. Each call is given a whole run of vertices, and picks out
// those that belong to the shard.
class alignas(kCacheLineBytes) ShardLoader {
 public:
  ShardLoader(Store& store, int shard, bool keep_sketches);

  // Fills in numbered[i] for those keys that are its own.
  void AddIds(std::span<const Key> keys, std::span<Numbered> numbered);
  // `vertices` have the numbers from `first` on.
  void AddVertices(std::span<const VertexRecord> vertices, size_t first,
                   std::span<const Numbered> numbered);
  // Call once every vertex has been added.
  void Finish();

  // The first fault that it found.
  const absl::Status& status() const { return status_; }
  // A checksum that adds up to zero over all shards if every edge was listed at both of its ends.
  uint64_t asymmetry() const { return asymmetry_; }

 private:
  struct InArc {
    Row head;
    Vertex tail;
  };

  void AddVertex(Vertex v, const VertexRecord& record, std::span<const Numbered> neighbours);
  void SketchOneBall(Row row, std::span<const Numbered> neighbours);
  void Reverse();
  void AddInEdges(std::span<const VertexRecord> vertices, size_t first,
                  std::span<const Numbered> numbered);

  Store* store_;
  ShardStore* own_;
  Layout layout_;
  int shard_;
  bool keep_sketches_;
  absl::Status status_;
  uint64_t asymmetry_ = 0;
  Scratch<Numbered> neighbours_;
  Scratch<Vertex> list_;
  Scratch<InArc> arcs_;
};

}  // namespace twohop
