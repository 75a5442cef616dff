#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "tests/support/graphs.h"

namespace twohop {

// Streams with deletions, and what should be left of them.

struct Change {
  enum Kind : uint8_t { kInsert, kDelete, kDeleteVertex, kTag, kUntag };

  Kind kind;
  std::string u;
  std::string v;  // Empty for a vertex, and the name of a tag.
  int64_t time = kNoTime;
};
using Changes = std::vector<Change>;

// A MessyStream with stretches of mostly insertions and stretches of mostly deletions. Recent, old,
// reversed and absent edges are deleted, as are hubs and leaves, and much of it is inserted again.
Changes MessyChanges(uint64_t vertices, size_t changes, uint64_t seed);

EdgeBatch BatchOf(std::span<const Change> changes);
EdgeCounts Load(Graph& graph, std::span<const Change> changes, size_t batch_size = 4096,
                uint64_t backlog = 0);
// With this backlog, a batch is loaded in bulk.
inline constexpr uint64_t kInBulk = uint64_t{1} << 40;
Changes InsertionsOf(const TextEdges& edges);

// A graph kept in the plainest way, one change at a time.
class Survivors {
 public:
  explicit Survivors(bool directed, std::span<const Change> changes = {}) : directed_(directed) {
    Apply(changes);
  }

  void Apply(std::span<const Change> changes);

  // Each edge once, and a self-loop for each vertex.
  TextEdges AsEdges() const;
  size_t size() const { return edges_.size() + vertices_.size(); }
  Model AsModel() const { return {directed_, AsEdges()}; }
  const EdgeCounts& counts() const { return counts_; }

 private:
  void Apply(const Change& change);

  bool directed_;
  std::set<std::string> vertices_;
  std::set<TextEdge> edges_;
  EdgeCounts counts_;
};

}  // namespace twohop
