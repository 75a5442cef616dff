#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <absl/status/status.h>

#include "core/memory/scratch.h"
#include "core/snapshot/graph_snapshot.h"
#include "core/store/key.h"
#include "core/store/store.h"
#include "core/update/time_stamper.h"

namespace twohop {

// One shard's part in loading a snapshot. Each call is given a whole run of vertices, and picks out
// those that belong to the shard.
class alignas(kCacheLineBytes) ShardLoader {
 public:
  ShardLoader(Store& store, int shard);

  // Fills in numbered[i] for those keys that are its own.
  void AddIds(std::span<const Key> keys, std::span<Vertex> numbered);
  // records[i] holds edges of sources[i]. `numbered` has the vertex for each number in them.
  void AddVertices(std::span<const VertexRecord> records, std::span<const Vertex> sources,
                   std::span<const Vertex> numbered);
  // Notes the arcs whose reverse is absent, for Finish to drop. It only reads, in every shard.
  void FindOneSidedArcs();
  // Call once every vertex has been added.
  void Finish(bool timed);

  // The first fault that it found.
  const absl::Status& status() const { return status_; }
  // A checksum that adds up to zero over all shards if every edge was listed at both of its ends.
  uint64_t asymmetry() const { return asymmetry_; }

 private:
  // An entry of an adjacency list in this shard.
  struct Link {
    Row row;
    Vertex neighbour;
  };

  void AddEdges(Vertex v, std::span<const Vertex> neighbours, bool continues);
  void AddTimes(std::span<const VertexRecord> records, std::span<const Vertex> sources,
                std::span<const Vertex> numbered);
  void Reverse();
  void CheckTimes(bool timed);
  void AddInEdges(std::span<const VertexRecord> records, std::span<const Vertex> sources,
                  std::span<const Vertex> numbered);
  void SketchOneBall(Row row);

  Store* store_;
  ShardStore* own_;
  Layout layout_;
  int shard_;
  TimeStamper stamper_;
  absl::Status status_;
  uint64_t asymmetry_ = 0;
  Scratch<Vertex> neighbours_;
  Scratch<Link> links_;
  std::vector<Link> one_sided_;
};

}  // namespace twohop
