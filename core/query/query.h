#pragma once

#include <chrono>
#include <cstdint>
#include <span>

#include <absl/container/flat_hash_map.h>
#include <absl/status/statusor.h>

#include "core/engine/graph_reader.h"
#include "core/query/exact_set.h"
#include "core/query/peers.h"
#include "twohop/answers.h"

namespace twohop {

// The adjacency entries that Mode::kAuto will read for one answer. They take tens of microseconds.
inline constexpr uint64_t kCheapSearch = 4096;

// What every query runs in. It holds the graph's lock, lets changes in now and then, notices
// cancellation, counts exact work against the limit, and fetches sketches from other partitions.
// `graph` and `options` outlive it, and one thread uses it.
class Query {
 public:
  Query(const Graph& graph, const QueryOptions& options);

  // Call this often. Once the query has held the lock for a millisecond, it lets a change run and
  // polls for cancellation, so the graph may differ afterwards. A Vertex stays safe to read, but
  // may have been deleted.
  absl::Status Yield();
  // Does the same at once, and runs `work` meanwhile, which must not read the graph.
  void WithoutLock(absl::FunctionRef<void()> work);
  // Whether the vertex that had this number when the query began has been deleted since.
  bool WasDeleted(Vertex v) const { return store().ErasedSince(v, erasures_); }

  // Whether to answer by searching these vertices' neighbourhoods. It fails if the mode demands a
  // search that the limit on exact work does not allow.
  absl::StatusOr<bool> ShouldSearch(std::span<const Vertex> vertices,
                                    uint64_t cheap = kCheapSearch);
  absl::StatusOr<bool> ShouldSearch(Vertex v) { return ShouldSearch({&v, 1}); }
  // Counts adjacency entries against that limit.
  absl::Status Charge(uint64_t entries);

  // Whether this graph is one partition of several, and the mode and set may need the others.
  bool NeedsPeers() const {
    return graph_.peers() != nullptr && mode() != Mode::kExact && set() != Neighbourhood::kB1;
  }
  // If so, fetches the 2-balls that other partitions store for these vertices. Changes may run.
  absl::Status FetchRemoteBalls(std::span<const Vertex> vertices);
  // Returns null unless FetchRemoteBalls brought this vertex's 2-ball.
  const RemoteBall* FetchedBall(Vertex v) const;
  // Calls another partition. Changes may run meanwhile.
  absl::StatusOr<PeerReply> Ask(int partition, PeerRequest request);

  // Each thread has two sets that its queries reuse; `index` is 0 or 1.
  static ExactSet& ScratchSet(int index);
  // Fills one of them with v's neighbourhood.
  const ExactSet& Search(Vertex v, int index = 0) const;

  const GraphReader& graph() const { return graph_; }
  const Store& store() const { return graph_.store(); }
  Mode mode() const { return options_->mode; }
  Neighbourhood set() const { return options_->set; }
  // Where the graph stood at the start. It is settled only if it has stayed that way.
  Position position() const { return position_; }

 private:
  GraphReader graph_;
  const QueryOptions* options_;
  std::chrono::steady_clock::time_point yield_at_;
  Position position_;
  uint64_t erasures_;
  uint64_t exact_work_left_;
  bool cancelled_ = false;
  absl::flat_hash_map<Vertex, RemoteBall> fetched_;
};

}  // namespace twohop
