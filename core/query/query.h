#pragma once

#include <chrono>
#include <cstdint>
#include <span>

#include <absl/container/flat_hash_map.h>
#include <absl/status/statusor.h>

#include "common/status.h"
#include "core/engine/graph_reader.h"
#include "core/query/peers.h"
#include "core/query/query_options.h"
#include "core/query/scratch_sets.h"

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

  // The vertices one hop on from v in the query's direction, and those one hop back. They are the
  // same in an undirected graph.
  enum Side : uint8_t { kAhead, kBehind };
  const NeighbourSet& Neighbours(Vertex v, Side side) const {
    return (side == kBehind) == against_sketches_ ? store().state(v).out : store().in_neighbours(v);
  }
  const NeighbourSet& Ahead(Vertex v) const { return Neighbours(v, kAhead); }
  const NeighbourSet& Behind(Vertex v) const { return Neighbours(v, kBehind); }
  // Whether a path may go on through a vertex that has this many edges to choose among.
  bool GoesOnThrough(uint64_t degree) const { return degree <= max_degree_; }
  // Whether the query may list this vertex, which must not have been deleted.
  bool IsAmong(Vertex v) const {
    return options_->among.empty() || store().Id(v).starts_with(options_->among);
  }

  // Calls visit(slots) with slices of Ahead(v), and yields between them. Each neighbour that is
  // there throughout comes at least once. It stops if v is deleted.
  template <typename Visit>
  absl::Status ReadNeighbours(Vertex v, Visit visit) {
    for (NeighbourSet::Cursor cursor; !cursor.done && !WasDeleted(v);) {
      TWOHOP_TRY(YieldAfter(Ahead(v).VisitSlice(cursor, visit) + 1));
    }
    return absl::OkStatus();
  }
  // The same on either side, with one vertex at a time, until visit(vertex) returns false.
  template <typename Visit>
  absl::Status ForEachNeighbourWhile(Vertex v, Side side, Visit visit) {
    bool going = true;
    const auto visit_slice = [&](std::span<const Vertex> slots) {
      for (size_t i = 0; going && i < slots.size(); ++i)
        going = slots[i] == kNoVertex || visit(slots[i]);
    };
    for (NeighbourSet::Cursor cursor; going && !cursor.done && !WasDeleted(v);) {
      TWOHOP_TRY(YieldAfter(Neighbours(v, side).VisitSlice(cursor, visit_slice) + 1));
    }
    return absl::OkStatus();
  }

  // The adjacency entries that one answer may read in order to be exact, without being asked to.
  // That takes tens of microseconds, or in Mode::kSketch no longer than the sketches would.
  uint64_t cheap_work() const { return mode() == Mode::kSketch ? 32 : 8192; }
  // Counts adjacency entries against the limit on exact work, and fails if they pass it.
  absl::Status Charge(uint64_t entries);
  uint64_t exact_work_left() const { return exact_work_left_; }

  bool has_peers() const { return peers_ != nullptr; }
  // Whether this graph is one partition of several, and the mode and set may need the others.
  bool NeedsPeers() const { return has_peers() && mode() != Mode::kExact && HopsOf(set()) > 1; }
  // If so, fetches the 2-balls that other partitions store for these vertices. Changes may run.
  absl::Status FetchRemoteBalls(std::span<const Vertex> vertices);
  // Returns null unless FetchRemoteBalls brought this vertex's 2-ball.
  const BallSketch* FetchedBall(Vertex v) const;
  // Calls another partition. Changes may run meanwhile.
  absl::StatusOr<PeerReply> Ask(int partition, PeerRequest request);

  // Call this before allocating memory that grows with the graph or the request, other than the
  // scratch sets. Once enough has added up it calls QueryOptions::reserve_memory, so changes may
  // run.
  absl::Status ReserveMemory(uint64_t bytes) {
    NoteMemory(bytes);
    return unreserved_bytes_ < kBytesWorthReserving ? absl::OkStatus() : Yield();
  }
  // The same for a small amount where no change may run. The next Yield reserves it.
  void NoteMemory(uint64_t bytes) const { unreserved_bytes_ += bytes; }

  ScratchSets& scratch() const {
    return scratch_ ? *scratch_ : *(scratch_ = ScratchSets::Borrow());
  }
  // `index` is 0 or 1. The set holds whatever an earlier query left in it.
  ExactSet& ScratchSet(int index) const { return scratch().for_long_searches[index]; }

  const GraphReader& graph() const { return graph_; }
  const Store& store() const { return graph_.store(); }
  // This is kExact if only a search can answer.
  Mode mode() const { return mode_; }
  bool against_sketches() const { return against_sketches_; }
  Neighbourhood set() const { return options_->set; }
  // Where the graph stood at the start. It is settled only if it has stayed that way.
  Position position() const { return position_; }

 private:
  using Clock = std::chrono::steady_clock;

  static constexpr uint64_t kBytesWorthReserving = uint64_t{256} << 10;

  void StartSlice(Clock::time_point waiting_since);

  const Clock::time_point created_ = Clock::now();
  GraphReader graph_;
  const QueryOptions* options_;
  Peers* peers_;
  Mode mode_;
  bool against_sketches_;
  uint64_t max_degree_;
  Clock::time_point may_yield_at_;
  Clock::time_point poll_at_;
  size_t entries_since_yield_ = 0;
  uint64_t unlocks_ = 0;
  Position position_;
  uint64_t erasures_;
  uint64_t exact_work_left_;
  mutable uint64_t unreserved_bytes_ = 0;
  mutable ScratchSets::Loan scratch_;
  bool cancelled_ = false;
  absl::flat_hash_map<Vertex, BallSketch> fetched_;
};

}  // namespace twohop
