#pragma once

#include <chrono>
#include <cstdint>

#include <absl/functional/function_ref.h>
#include <absl/status/status.h>

#include "core/engine/graph_reader.h"

namespace twohop {

// Shares the graph and the memory between one query and everything else. It holds the graph's lock,
// lets changes in now and then, waits for memory, notices cancellation, and keeps the query's first
// failure. Each method that returns a bool returns whether the query may go on.
class Pacer {
 public:
  // While one of these lives, the pacer lets no change in.
  class Hold {
   public:
    Hold(Pacer& pacer, bool holds) : held_(&pacer.held_), before_(*held_) { *held_ |= holds; }
    Hold(const Hold&) = delete;
    ~Hold() { *held_ = before_; }

   private:
    bool* held_;
    bool before_;
  };

  // Reading this many adjacency entries takes a few microseconds.
  static constexpr size_t kEntriesPerYield = NeighbourSet::kSliceSlots;

  // `graph` and `options` outlive it.
  Pacer(const Graph& graph, const QueryOptions& options);

  // A loop passes the number of adjacency entries that it has read. Every few microseconds this
  // lets a waiting change run, so the graph may differ afterwards. A Vertex stays safe to read, but
  // may have been deleted.
  bool YieldAfter(size_t entries) { return (entries_ += entries) < kEntriesPerYield || Yield(); }
  // Lets changes run during `work`, which must not read the graph. The second does so only if the
  // work has enough steps to keep a change waiting.
  void WithoutLock(absl::FunctionRef<void()> work);
  void WithoutLockIfLong(size_t steps, absl::FunctionRef<void()> work) {
    steps < kLongWork || held_ ? work() : WithoutLock(work);
  }

  // Call this before allocating memory that grows with the graph or the request. Once enough has
  // added up it calls QueryOptions::reserve_memory, so changes may run.
  bool ReserveMemory(uint64_t bytes) {
    NoteMemory(bytes);
    return unreserved_bytes_ < kBytesWorthReserving ? status_.ok() : Yield();
  }
  // The same for a small amount where no change may run. The next yield reserves it.
  void NoteMemory(uint64_t bytes) { unreserved_bytes_ += bytes; }

  // Ends the query, unless `status` is OK.
  bool Check(const absl::Status& status);
  const absl::Status& status() const { return status_; }

  const GraphReader& graph() const { return graph_; }
  // Whether the vertex that had this number when the query began has been deleted since.
  bool WasDeleted(Vertex v) const {
    return has_seen_deletions_ && graph_.store().ErasedSince(v, erasures_);
  }
  bool has_seen_deletions() const { return has_seen_deletions_; }
  uint64_t unlocks() const { return unlocks_; }
  Position position() const { return position_; }
  // Notes the place at which other partitions have answered.
  void AlsoAt(Position theirs);

 private:
  using Clock = std::chrono::steady_clock;

  static constexpr size_t kLongWork = 16'384;
  static constexpr uint64_t kBytesWorthReserving = uint64_t{256} << 10;

  [[gnu::noinline]] bool Yield();
  void StartSlice(Clock::time_point waiting_since);

  const Clock::time_point created_ = Clock::now();
  GraphReader graph_;
  const QueryOptions* options_;
  Position position_ = graph_.position();
  const uint64_t erasures_ = graph_.store().erasures();
  bool has_seen_deletions_ = false;
  Clock::time_point may_yield_at_;
  Clock::time_point poll_at_;
  size_t entries_ = 0;  // Since the last yield. After a failure it stays too high.
  uint64_t unlocks_ = 0;
  uint64_t unreserved_bytes_ = 0;
  bool held_ = false;
  absl::Status status_;
};

}  // namespace twohop
