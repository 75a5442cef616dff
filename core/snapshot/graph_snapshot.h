#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "core/engine/number_pin.h"
#include "core/memory/scratch.h"
#include "core/store/neighbour_set.h"
#include "twohop/graph.h"

namespace twohop {

class Store;

// A vertex's edges as a snapshot holds them. Vertices are numbered from 0, in the order of the ids.
struct VertexRecord {
  std::span<const uint32_t> neighbours;  // Out-neighbours, in no particular order.
  // These are more neighbours of the vertex before, and may repeat those that it has.
  bool continues = false;
  // Under a window, a time for each neighbour, and the vertex is among them if it has a self-loop.
  // An undirected edge has its time at one end, and kAtOtherEnd at the other.
  std::span<const uint32_t> times;

  static constexpr uint32_t kAtOtherEnd = UINT32_MAX;
};

// Reads a graph's vertices and edges a slice at a time, in a form that does not depend on its
// shards. It holds no lock between slices, and takes 1.5 bits for each vertex.
//
// The graph may change between slices. A vertex or edge that no change names comes out right, and
// any other may or may not come, an undirected edge even at one end only. So applying all those
// changes again, to the graph that is loaded from the result, gives the graph as it was at the end.
class GraphSnapshot {
 public:
  // It is given all the ids, and then all the vertices.
  class Sink {
   public:
    virtual ~Sink() = default;
    virtual void AddId(std::string_view id) = 0;
    virtual void AddVertex(const VertexRecord& vertex) = 0;
  };

  // `graph` outlives the snapshot.
  explicit GraphSnapshot(const Graph& graph);

  // Reads for some tens of microseconds, and returns whether it has reached the end.
  bool ReadSome(Sink& sink);

 private:
  enum class Pass : uint8_t { kMembers, kIds, kEdges, kDone };

  // Each of these works on vertex `next_`, and moves on unless there is more to do for it.
  void ChooseMember(const Store& store);
  void ReadId(const Store& store, Sink& sink);
  size_t ReadEdges(const Store& store, Sink& sink);

  bool IsMember(Vertex v) const { return v < limit_ && (members_[v / 64] >> (v % 64) & 1) != 0; }
  uint32_t NumberOf(Vertex member) const;
  // Lists the edges from v to the members among `slots`.
  void AddEdges(const Store& store, Vertex v, std::span<const Vertex> slots);

  const Graph* graph_;
  NumberPin pin_{*graph_};
  uint64_t erasures_;
  Vertex limit_;
  Pass pass_ = Pass::kMembers;
  Vertex next_ = 0;
  // A member is a vertex that the snapshot holds. Its number is the count of members before it.
  std::vector<uint64_t> members_;         // A bit for each Vertex.
  std::vector<uint32_t> members_before_;  // For each word of those bits.
  uint32_t member_count_ = 0;
  Vertex first_gap_ = 0;         // Each Vertex below this is its own number.
  NeighbourSet::Cursor cursor_;  // Within a hub that is read in parts.
  Scratch<uint32_t> numbers_;
  Scratch<uint32_t> times_;
};

}  // namespace twohop
