#pragma once

#include <array>
#include <deque>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include "core/store/store.h"
#include "core/view/peer_protocol.h"
#include "core/view/peers.h"

namespace twohop {

// The part of a split graph that one query has fetched from the partitions. It numbers the vertices
// in the order in which it hears of them.
//
// Reading never waits. A read of something that is not here is a miss: it notes a question, and
// returns what it would if the vertex had no edges. Fetch then asks all the questions at once, and
// the reader starts again. Work that met no miss has therefore read just what one graph would have
// given it, and a whole batch needs only as many rounds as one of its answers. One thread uses it.
class Excerpt {
 public:
  // What the partitions have said of one 2-ball.
  struct Bounds {
    absl::InlinedVector<Vertex, 4> anchors;  // Each partition's best.
    uint64_t degrees = 0;                    // The sum of the neighbours' degrees,
    bool summed = true;                      // unless a partition had too many to read.
  };
  // The union of the partitions' best vertices, which may name one twice.
  struct Leaders {
    size_t asked_for = 0;
    std::vector<Vertex> vertices;
    uint64_t others_at_most = 0;  // The highest plausible doubled score of any other vertex.
    bool incomplete = false;      // As Ranker::incomplete, for any partition.
  };

  // The first two outlive the excerpt.
  Excerpt(const GraphOptions& options, Peers& peers, const Projection& projection = {});

  // These never miss.
  Vertex Number(const Key& id);
  const Dictionary& dictionary() const { return dictionary_; }
  const VertexHash& hash(Vertex v) const { return names_[v].hash; }
  uint64_t size() const { return names_.size(); }
  // Whether its owner has said that it is not there.
  bool IsAbsent(Vertex v) const { return names_[v].absent; }

  // These may. What they return is valid until the next Fetch or Number. `in` asks for the
  // in-neighbours.
  const Totals& totals();
  uint32_t Degree(Vertex v, bool in);
  // All the neighbours, or at least this many.
  const NeighbourSet& Neighbours(Vertex v, bool in, uint32_t at_least);
  bool HasNeighbour(Vertex v, bool in, Vertex x);
  std::optional<int64_t> TimeOf(Vertex source, Vertex target);
  RegistersView OneBall(Vertex v, Registers buffer);
  // Returns its pending growth and shrinkage.
  std::pair<double, double> CopyTwoBall(Vertex v, Registers into);
  const Bounds& BoundsOf(Vertex v, bool summed);
  const Leaders& LeadersOf(size_t count);
  // Numbers every vertex of the graph or, given a text, those that an IdMatcher finds it in. A
  // query always gives the same text.
  void ListVertices(std::string_view text);

  uint64_t misses() const { return misses_; }  // Since the last Fetch.
  // Gets all that was missed, in one round of calls unless that is tens of megabytes.
  absl::Status Fetch(Settling settling, const QueryOptions& options);
  // The earliest place at which any partition has answered. It is settled if all were, and there.
  Position position() const { return position_.value_or(Position()); }

  // Drops the edges and sketches, and keeps the vertices' numbers.
  void ForgetFacts();
  size_t FactBytes() const;
  size_t MemoryBytes() const;

 private:
  friend class ExcerptFetcher;

  struct Name {
    VertexHash hash;
    uint16_t owner;
    bool absent;
  };
  // All zeros for a vertex of which nothing is known.
  struct Known {
    std::array<NeighbourSet, 2> lists;  // These three are indexed by `in`.
    std::array<uint32_t, 2> degrees;
    std::array<bool, 2> whole;
    bool has_degrees;
    uint8_t asked;      // A bit for each Topic with a question that waits for Fetch.
    uint32_t probes;    // How many of its edges have been asked about one by one.
    uint32_t one_ball;  // In `sketches`, from 1.
    uint32_t ball;      // In `balls`, from 1.
  };
  struct Ball {
    std::optional<Bounds> bounds;
    uint32_t sketch = 0;  // In `sketches`, from 1.
    double pending_growth = 0;
    double pending_shrinkage = 0;
  };
  struct Facts {
    explicit Facts(int registers) : sketches(registers) {}

    BlockPool pool;
    Column<Known> known;  // By Vertex.
    Column<uint8_t> sketches;
    std::deque<Ball> balls;
    absl::flat_hash_map<uint64_t, bool> arcs;                     // By ArcKey.
    absl::flat_hash_map<uint64_t, std::optional<int64_t>> times;  // The same.
  };
  struct Question {
    Topic topic;
    Vertex vertex = 0;
    uint32_t argument = 0;   // If IsOfAnEdge, the other vertex,
    bool from_head = false;  // which is the tail if this is set.
  };

  [[gnu::noinline]] void Miss(const Question& question);
  Ball& BallOf(Vertex v);
  uint64_t ArcKey(Vertex tail, Vertex head) const;

  const GraphOptions* options_;
  Peers* peers_;
  Projection projection_;
  BlockPool id_pool_;
  Dictionary dictionary_{id_pool_};
  Column<Name> names_;  // By Vertex.
  std::unique_ptr<Facts> facts_;
  std::optional<Totals> totals_;
  std::optional<Position> position_;
  int64_t horizon_ = 0;      // The earliest of any reply.
  uint64_t text_bytes_ = 0;  // Of all the ids.
  Leaders leaders_;
  bool listed_vertices_ = false;
  std::string listed_text_;
  std::vector<Question> questions_;
  uint64_t misses_ = 0;
};

}  // namespace twohop
