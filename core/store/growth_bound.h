#pragma once

#include <atomic>
#include <cstdint>

#include "core/store/store.h"

namespace twohop {

// Bounds how much memory a store can take beyond what it holds, so that a batch can be refused
// before it is logged. The writer updates it after each change, and any thread may read it.
class GrowthBound {
 public:
  explicit GrowthBound(const GraphOptions& options);

  void Update(const Store& store);
  // For this many insertions and any number of deletions. It leaves out the text of new ids.
  uint64_t For(uint64_t edges) const;
  // What each further insertion can add to that, whatever the graph.
  uint64_t MostBytesPerEdge() const;

  // A batch's tags are charged as insertions, and this once more for them all.
  uint64_t ForAnyTags() const { return imminent_tag_bytes_; }

  // Stored data must open within the limit that it was written with, however it was batched then.
  // So it is loaded in steps of at most EdgesPerStep, which are charged little beside the graph.
  uint64_t EdgesPerStep() const;
  uint64_t ForStep(uint64_t edges, uint64_t lone_vertices = 0) const;

  // Whether every shard has Vertex numbers left for this many insertions. It keeps an eighth spare,
  // so that what it allows also fits on replay, when fewer erased rows may have been compacted.
  bool HasNumbersFor(uint64_t edges) const;

  // As Store::VertexLimit.
  uint64_t vertex_limit() const { return vertex_limit_; }
  // Whether many rows are erased. Settling drops them, unless a NumberPin lives.
  bool awaits_compaction() const { return awaits_compaction_; }

 private:
  uint64_t ForNewEnds(uint64_t edges) const;

  Layout layout_;
  uint64_t hub_bytes_;
  uint64_t working_bytes_;
  std::atomic<uint64_t> store_bytes_ = 0;
  std::atomic<uint64_t> imminent_bytes_ = 0;
  std::atomic<uint64_t> imminent_tag_bytes_ = kHugePageBytes;
  std::atomic<uint64_t> near_hubs_ = 0;
  std::atomic<uint64_t> standing_bytes_ = 0;  // What even a batch of deletions may take.
  std::atomic<uint64_t> vertex_limit_ = 0;
  std::atomic<bool> awaits_compaction_ = false;
};

}  // namespace twohop
