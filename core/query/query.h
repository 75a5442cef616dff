#pragma once

#include <chrono>
#include <cstdint>
#include <span>

#include <absl/container/flat_hash_map.h>
#include <absl/status/statusor.h>

#include "common/status.h"
#include "core/engine/graph_reader.h"
#include "core/query/exact_set.h"
#include "core/query/peers.h"
#include "twohop/answers.h"

namespace twohop {

// What every query runs in. It holds the graph's lock, lets changes in now and then, notices
// cancellation, counts exact work against the limit, and fetches sketches from other partitions.
// `graph` and `options` outlive it, and one thread uses it.
class Query {
 public:
  // Unless `use_peers`, it answers from this graph partition alone.
  Query(const Graph& graph, const QueryOptions& options, bool use_peers = true);

  // Call this every few microseconds. It lets a waiting change run, and polls for cancellation
  // about once a millisecond, so the graph may differ afterwards. A Vertex stays safe to read, but
  // may have been deleted.
  absl::Status Yield();
  // The same for a tight loop, which passes the number of adjacency entries that it has just read.
  absl::Status YieldAfter(size_t entries) {
    entries_since_yield_ += entries;
    return entries_since_yield_ < NeighbourSet::kSliceSlots ? absl::OkStatus() : Yield();
  }
  // Lets changes run during `work`, which must not read the graph. The second does so only if the
  // work has enough steps to keep a change waiting.
  void WithoutLock(absl::FunctionRef<void()> work);
  void WithoutLockIfLong(size_t steps, absl::FunctionRef<void()> work);
  // Counts the times that the lock was let go. While it stays the same, so does the graph.
  uint64_t unlocks() const { return unlocks_; }
  // Whether the vertex that had this number when the query began has been deleted since.
  bool WasDeleted(Vertex v) const { return store().ErasedSince(v, erasures_); }
  // Looks an id up. A vertex that has taken over such a number is too new, and is not found.
  std::optional<Vertex> Find(std::string_view id) const;

  // Calls visit(slots) with slices of v's adjacency, and yields between them. Each neighbour that
  // is there throughout comes at least once. It stops if v is deleted.
  template <typename Visit>
  absl::Status ReadNeighbours(Vertex v, Visit visit) {
    for (NeighbourSet::Cursor cursor; !cursor.done && !WasDeleted(v);) {
      TWOHOP_TRY(YieldAfter(store().state(v).out.VisitSlice(cursor, visit) + 1));
    }
    return absl::OkStatus();
  }

  // The adjacency entries that one answer may read in order to be exact, without being asked to.
  // That takes tens of microseconds, or in Mode::kSketch no longer than the sketches would.
  uint64_t cheap_work() const { return mode() == Mode::kSketch ? 32 : 8192; }
  // Counts adjacency entries against the limit on exact work, and fails if they pass it.
  absl::Status Charge(uint64_t entries);

  bool has_peers() const { return peers_ != nullptr; }
  // Whether this graph is one partition of several, and the mode and set may need the others.
  bool NeedsPeers() const {
    return has_peers() && mode() != Mode::kExact && set() != Neighbourhood::kB1;
  }
  // If so, fetches the 2-balls that other partitions store for these vertices. Changes may run.
  absl::Status FetchRemoteBalls(std::span<const Vertex> vertices);
  // Returns null unless FetchRemoteBalls brought this vertex's 2-ball.
  const RemoteBall* FetchedBall(Vertex v) const;
  // Calls another partition. Changes may run meanwhile.
  absl::StatusOr<PeerReply> Ask(int partition, PeerRequest request);

  // Each thread has two sets that its queries reuse; `index` is 0 or 1.
  static ExactSet& ScratchSet(int index);

  const GraphReader& graph() const { return graph_; }
  const Store& store() const { return graph_.store(); }
  Mode mode() const { return options_->mode; }
  Neighbourhood set() const { return options_->set; }
  // Where the graph stood at the start. It is settled only if it has stayed that way.
  Position position() const { return position_; }

 private:
  using Clock = std::chrono::steady_clock;

  void StartSlice(Clock::time_point waiting_since);

  const Clock::time_point created_ = Clock::now();
  GraphReader graph_;
  const QueryOptions* options_;
  Peers* peers_;
  Clock::time_point may_yield_at_;
  Clock::time_point poll_at_;
  size_t entries_since_yield_ = 0;
  uint64_t unlocks_ = 0;
  Position position_;
  uint64_t erasures_;
  uint64_t exact_work_left_;
  bool cancelled_ = false;
  absl::flat_hash_map<Vertex, RemoteBall> fetched_;
};

// Scores are always of B2, whatever set the caller names.
inline QueryOptions ForScores(QueryOptions options) {
  options.set = Neighbourhood::kB2;
  return options;
}

}  // namespace twohop
