#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <span>

#include <absl/status/statusor.h>

#include "common/status.h"
#include "core/engine/graph_reader.h"
#include "core/query/query_options.h"
#include "core/query/scratch_sets.h"
#include "core/view/graph_view.h"

namespace twohop {

// What every query runs in. It holds the graph's lock, lets changes in now and then, notices
// cancellation, counts exact work against the limit, and fetches from the other partitions.
// `graph` and `options` outlive it, and one thread uses it.
class Query {
 public:
  // Unless `use_peers`, it answers from this graph partition alone.
  Query(const Graph& graph, const QueryOptions& options, bool use_peers = true);

  static constexpr uint64_t kCheapWorkOfSketches = 32;

  // How RunEach takes the steps if the graph is split.
  struct Pace {
    size_t at_once;  // At first. Later groups are sized by how much the last one fetched.
    bool keeps_vertices = true;  // Some Vertex from outside the step is used in it or after it.
  };

  // Everything that reads the view's edges, degrees, sketches or counts runs as a step. This calls
  // step(i) for each i below `count`, until one fails. In a split graph, a step that has read what
  // was not fetched yet is run again, and only its last run is right. So a step must write over
  // what an earlier run left, and must not change anything else until CheckFetched has passed.
  template <typename Step>
  absl::Status RunEach(size_t count, Pace pace, Step step) {
    if (!view_.local()) return RunAndFetch(count, pace, step);
    for (size_t i = 0; i < count; ++i) TWOHOP_TRY(step(i));
    return absl::OkStatus();
  }
  // Runs one step, which returns a StatusOr, and returns the last run's result.
  template <typename Step>
  auto Run(Step step) -> decltype(step()) {
    if (view_.local()) return step();
    decltype(step()) result;
    TWOHOP_TRY(RunAndFetch(1, {1}, [&](size_t /*i*/) { return (result = step()).status(); }));
    return result;
  }
  // Fails if this run of a step is not going to be its last. Return that failure.
  absl::Status CheckFetched() const {
    return misses() == misses_before_step_ ? absl::OkStatus() : absl::AbortedError("");
  }
  // Counts the reads of what was not fetched yet. With it, one part of a step can give up alone.
  uint64_t misses() const { return view_.local() ? 0 : excerpt_->misses(); }
  // How many steps that each read up to cheap_work() to start with.
  size_t cheap_steps_at_once() const { return (size_t{1} << 17) / cheap_work(); }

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
  bool WasDeleted(Vertex v) const {
    return view_.local() ? view_.store().ErasedSince(v, erasures_) : !view_.Has(v);
  }
  // Looks an id up. A vertex that has taken over such a number is too new, and is not found.
  std::optional<Vertex> Find(std::string_view id) const;

  // The vertices one hop on from v in the query's direction, and those one hop back. They are the
  // same in an undirected graph.
  enum Side : uint8_t { kAhead, kBehind };
  Adjacency Neighbours(Vertex v, Side side) const {
    return (side == kBehind) == against_sketches_ ? view_.Out(v) : view_.In(v);
  }
  Adjacency Ahead(Vertex v) const { return Neighbours(v, kAhead); }
  Adjacency Behind(Vertex v) const { return Neighbours(v, kBehind); }
  // Whether a path may go on through a vertex that has this many edges to choose among.
  bool GoesOnThrough(uint64_t degree) const { return degree <= max_degree_; }
  // Whether the query may list this vertex, which must not have been deleted.
  bool IsAmong(Vertex v) const {
    return options_->among.empty() || view_.Id(v).starts_with(options_->among);
  }

  // Calls visit(slots) with slices of Ahead(v), and yields between them. Each neighbour that is
  // there throughout comes at least once. It stops if v is deleted.
  template <typename Visit>
  absl::Status ReadNeighbours(Vertex v, Visit visit) {
    for (NeighbourSet::Cursor cursor; !cursor.done && !WasDeleted(v);) {
      TWOHOP_TRY(YieldAfter(Ahead(v).list().VisitSlice(cursor, visit) + 1));
    }
    return absl::OkStatus();
  }
  // The same on either side, with one vertex at a time, until visit(vertex) returns false. It
  // does so by the `most`th at the latest.
  template <typename Visit>
  absl::Status ForEachNeighbourWhile(Vertex v, Side side, uint64_t most, Visit visit) {
    bool going = true;
    const auto visit_slice = [&](std::span<const Vertex> slots) {
      for (size_t i = 0; going && i < slots.size(); ++i)
        going = slots[i] == kNoVertex || visit(slots[i]);
    };
    for (NeighbourSet::Cursor cursor; going && !cursor.done && !WasDeleted(v);) {
      const Adjacency neighbours = Neighbours(v, side);
      TWOHOP_TRY(YieldAfter(neighbours.list(0).VisitSlice(cursor, visit_slice) + 1));
    }
    // Of a split graph's list, only a part may have been fetched, and that was not enough.
    if (going && !view_.local()) {
      const Adjacency neighbours = Neighbours(v, side);
      most = std::max(most, uint64_t{2} * neighbours.list(0).size() + 1);
      neighbours.list(static_cast<uint32_t>(std::min<uint64_t>(most, UINT32_MAX)));
    }
    return absl::OkStatus();
  }

  // The adjacency entries that one answer may read in order to be exact, without being asked to.
  // That takes tens of microseconds, or in Mode::kSketch no longer than the sketches would.
  uint64_t cheap_work() const { return mode() == Mode::kSketch ? kCheapWorkOfSketches : 8192; }
  // Counts adjacency entries against the limit on exact work, and fails if they pass it.
  absl::Status Charge(uint64_t entries);
  uint64_t exact_work_left() const { return exact_work_left_; }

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

  const GraphView& view() const { return view_; }
  // This process's own graph, which may be only a partition of the view's.
  const GraphReader& graph() const { return graph_; }
  // As GraphReader's, for the view.
  double StaleShareOfHubs() const {
    return view_.local() ? graph_.StaleShareOfHubs() : excerpt_->totals().stale_share_of_hubs;
  }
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
  absl::Status RunAndFetch(size_t count, Pace pace, absl::FunctionRef<absl::Status(size_t)> step);
  absl::Status RunGroup(std::vector<size_t> steps, absl::FunctionRef<absl::Status(size_t)> step);
  void StartExcerpt();

  const Clock::time_point created_ = Clock::now();
  GraphReader graph_;
  const QueryOptions* options_;
  std::unique_ptr<Excerpt> excerpt_;  // Null unless the graph is split.
  uint64_t misses_before_step_ = 0;
  GraphView view_;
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
};

}  // namespace twohop
