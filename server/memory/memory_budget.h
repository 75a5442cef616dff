#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <optional>

#include <absl/status/status.h>

#include "common/mutex.h"
#include "server/memory/memory_ledger.h"
#include "server/memory/waiting_line.h"

namespace twohop {

// Keeps the process within --max-memory, and its queues within --max-queued-bytes. Whatever is
// about to take much memory reserves it here first. That succeeds if the resident memory and all
// the reservations stay under a ceiling. If not, the budget frees what it can, waits for other
// reservations to end, and only then refuses: as busy, if other calls are the cause. Thread-safe.
class MemoryBudget {
 public:
  struct Options {
    MemoryPlan plan;
    uint64_t max_queued_bytes = INT64_MAX;
    std::function<uint64_t()> resident = [] { return 0; };
    std::function<void()> trim = [] {};  // Gives the allocator's free memory back to the system.
    std::chrono::milliseconds patience{5000};  // The longest wait for other calls to end.
  };
  // Settles and compacts the graph, and waits for that.
  using Compact = std::function<absl::Status(const CancelCheck&)>;

  // The longest that a call waits in a line for its turn.
  static constexpr std::chrono::seconds kLongestWaitInLine{30};

  explicit MemoryBudget(Options options) : options_(std::move(options)), ledger_{options_.plan} {}

  // Call once, before any batch. `graph` outlives the use of the budget.
  void Attach(const GrowthBound& graph, Compact compact);
  // Adds to MemoryPlan::set_aside.
  void SetAside(uint64_t bytes);

  // Waits for room in the source's queue, which takes any one batch when it is empty. Only one
  // thread at a time may call it for a source. A batch that inserts nothing is refused only if it
  // is a client's, and large.
  absl::Status AdmitBatch(BatchSource source, const BatchCost& cost, const CancelCheck& cancelled);
  void ReleaseBatch(BatchSource source, const BatchCost& cost);

  // Whether insertions are being refused. One refusal sets it, unless an ordinary batch would have
  // fitted. Call Review now and then, which frees memory and clears it once there is room.
  bool full() const;
  void Review(const CancelCheck& cancelled);

  // As it was given, before any SetAside.
  const MemoryPlan& plan() const { return options_.plan; }
  uint64_t resident() const { return options_.resident(); }
  uint64_t queued_bytes(BatchSource source) const;
  // The resident memory beyond which no insertion is admitted.
  uint64_t write_ceiling() const;
  // See MemoryLedger. Call it after Attach.
  uint64_t BatchEdges() const;

 private:
  friend class CallMemory;
  using Clock = std::chrono::steady_clock;
  using Verdict = MemoryLedger::Verdict;

  static constexpr std::chrono::milliseconds kPollInterval{10};
  // Whoever waits for memory holds newcomers back for this long, again each time that it polls.
  static constexpr std::chrono::milliseconds kRightOfWay = 5 * kPollInterval;

  MemoryUse Use() const { return {options_.resident(), open_calls_}; }
  uint64_t RoomForCalls() const;
  // Trims, unless another of the threads that wait has just done so.
  void TrimSometimes();
  // Returns nothing, after a short wait, if the source's earlier batches must be applied first.
  std::optional<Verdict> TryBatch(BatchSource source, const BatchCost& cost);
  absl::Status Refuse(BatchSource source, const BatchCost& cost, Verdict verdict);
  absl::Status Reclaim(const CancelCheck& cancelled);
  // Whether a client's batch would fit if nothing else were reserved.
  bool HasRoomFor(const BatchCost& cost) const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const Options options_;
  Compact compact_;
  WaitingLine large_calls_{
      {.capacity = [this] { return RoomForCalls(); }, .patience = kLongestWaitInLine}};
  std::atomic<uint64_t> open_calls_ = 0;
  std::atomic<Clock::time_point> next_trim_{};
  mutable Mutex mutex_;
  std::condition_variable batch_released_;
  MemoryLedger ledger_ ABSL_GUARDED_BY(mutex_);
  // Reading the resident memory takes longer than a small query. So after a reading, queries may
  // reserve half of the room that it showed, in sum and for a moment, without another. Every other
  // attempt to reserve ends that.
  uint64_t credit_ ABSL_GUARDED_BY(mutex_) = 0;
  Clock::time_point credit_ends_ ABSL_GUARDED_BY(mutex_);
  // Clients' insertions count as refused until this would fit.
  std::optional<BatchCost> refused_ ABSL_GUARDED_BY(mutex_);
  bool topic_is_stalled_ ABSL_GUARDED_BY(mutex_) = false;
  // New calls wait until the first of these, so that the graph can be compacted. See Reclaim.
  Clock::time_point calls_resume_ ABSL_GUARDED_BY(mutex_);
  Clock::time_point next_pause_ ABSL_GUARDED_BY(mutex_);
  // See kRightOfWay.
  Clock::time_point large_calls_resume_ ABSL_GUARDED_BY(mutex_);
  Clock::time_point batches_resume_ ABSL_GUARDED_BY(mutex_);
  // Clients' batches wait one behind another, so after a wait in vain the next ones do not wait.
  Clock::time_point batches_wait_again_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace twohop
