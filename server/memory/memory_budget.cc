#include "server/memory/memory_budget.h"

#include <thread>

#include <spdlog/spdlog.h>

#include "common/busy.h"

namespace twohop {
namespace {

constexpr BatchCost kOneEdge{.queued_bytes = 4096, .insertions = 1};

// Cuts a batch down to the size of those that our clients send.
BatchCost AtMostOrdinary(const BatchCost& cost, uint64_t batch_edges) {
  constexpr uint64_t kQueuedBytes = 3 * MemoryPlan::kMiB;
  const uint64_t parts =
      1 + std::max((cost.insertions - 1) / batch_edges, cost.queued_bytes / kQueuedBytes);
  return {cost.queued_bytes / parts, cost.other_bytes / parts,
          std::max<uint64_t>(cost.insertions / parts, 1)};
}

}  // namespace

void MemoryBudget::Attach(const GrowthBound& graph, Compact compact) {
  compact_ = std::move(compact);
  const MutexLock lock(mutex_);
  ledger_.graph = &graph;
  if (!HasRoomFor(kOneEdge)) refused_ = kOneEdge;
}

void MemoryBudget::SetAside(uint64_t bytes) {
  const MutexLock lock(mutex_);
  ledger_.plan.set_aside += bytes;
  credit_ = 0;
  if (ledger_.graph != nullptr && !HasRoomFor(kOneEdge)) refused_ = kOneEdge;
}

// The remedies come in order of cost: trimming, compacting, and waiting for calls to end.
absl::Status MemoryBudget::AdmitBatch(BatchSource source, const BatchCost& cost,
                                      const CancelCheck& cancelled) {
  Clock::time_point deadline;
  for (int remedies = 0;;) {
    const std::optional<Verdict> verdict = TryBatch(source, cost);
    if (verdict == Verdict::kFits) return absl::OkStatus();
    if (cancelled()) return absl::CancelledError("the call was cancelled");
    if (!verdict) continue;
    if (++remedies == 1) {
      options_.trim();
    } else if (remedies == 2) {
      // Settling after each batch of a large deletion would repair the same sketches many times.
      if (cost.insertions > 0) TWOHOP_TRY(Reclaim(cancelled));
      const MutexLock lock(mutex_);
      if (Clock::now() >= batches_wait_again_) deadline = Clock::now() + options_.patience;
    } else if (verdict == Verdict::kMayFitLater && Clock::now() < deadline) {
      std::this_thread::sleep_for(kPollInterval);
      TrimSometimes();
    } else {
      return Refuse(source, cost, *verdict);
    }
  }
}

std::optional<MemoryBudget::Verdict> MemoryBudget::TryBatch(BatchSource source,
                                                            const BatchCost& cost) {
  MutexLock lock(mutex_);
  credit_ = 0;
  BatchCost& queue = ledger_.queue(source);
  const bool alone = queue.queued_bytes == 0;
  const bool gives_way = source == BatchSource::kClient && Clock::now() < batches_resume_;
  if (!gives_way &&
      (alone || queue.queued_bytes + cost.queued_bytes <= options_.max_queued_bytes)) {
    const Verdict verdict = ledger_.Judge(source, cost, Use());
    if (verdict == Verdict::kFits) {
      queue += cost;
      if (source == BatchSource::kTopic) topic_is_stalled_ = false;
    }
    if (verdict == Verdict::kMayFitLater && alone) large_calls_resume_ = Clock::now() + kRightOfWay;
    if (verdict == Verdict::kFits || alone) return verdict;
  }
  lock.WaitUntil(batch_released_, Clock::now() + kPollInterval);
  return std::nullopt;
}

absl::Status MemoryBudget::Refuse(BatchSource source, const BatchCost& cost, Verdict verdict) {
  // This covers any batch of our clients.
  constexpr uint64_t kSmallDeletionBytes = 6 * MemoryPlan::kMiB;
  const MutexLock lock(mutex_);
  const bool from_topic = source == BatchSource::kTopic;
  if (cost.insertions == 0 &&
      (from_topic || cost.queued_bytes + cost.other_bytes <= kSmallDeletionBytes)) {
    ledger_.queue(source) += cost;
    return absl::OkStatus();
  }
  topic_is_stalled_ = topic_is_stalled_ || from_topic;
  if (verdict == Verdict::kMayFitLater) batches_wait_again_ = Clock::now() + options_.patience / 5;
  if (verdict != Verdict::kDoesNotFit)
    return BusyError("other calls have the memory that this batch needs (--max-memory)");
  if (!from_topic && cost.insertions > 0) {
    const BatchCost ordinary = AtMostOrdinary(cost, ledger_.BatchEdges());
    if (!HasRoomFor(ordinary)) refused_ = ordinary;
  }
  if (!ledger_.graph->HasNumbersFor(cost.insertions)) {
    return absl::ResourceExhaustedError(
        "the batch could take a shard past the number of vertices that it can hold; send smaller "
        "batches, or delete vertices");
  }
  const char* advice = "send smaller batches";
  if (refused_) advice = "delete vertices or edges, run twohop clear, or raise the limit";
  if (from_topic) advice = "raise the limit, since a batch in the topic cannot be left out";
  return absl::ResourceExhaustedError(fmt::format(
      "the daemon uses {} MiB and this batch could take {} MiB more, but batches may use only {} "
      "MiB of the limit of {} MiB (--max-memory); {}",
      options_.resident() >> 20, (ledger_.BytesFor(cost) >> 20) + 1,
      ledger_.CeilingFor(source) >> 20, ledger_.plan.limit >> 20, advice));
}

void MemoryBudget::ReleaseBatch(BatchSource source, const BatchCost& cost) {
  const MutexLock lock(mutex_);
  ledger_.queue(source) -= cost;
  batch_released_.notify_all();
}

// Vertices cannot be renumbered during a query, and on a busy daemon there is always one. So new
// ones are held back for a moment. If that does not help, as during an export, it is not soon tried
// again.
absl::Status MemoryBudget::Reclaim(const CancelCheck& cancelled) {
  TWOHOP_TRY(compact_(cancelled));
  MutexLock lock(mutex_);
  const GrowthBound& graph = *ledger_.graph;
  if (graph.awaits_compaction() && Clock::now() >= next_pause_) {
    calls_resume_ = Clock::now() + options_.patience / 5;
    next_pause_ = Clock::now() + 2 * options_.patience;
  }
  while (graph.awaits_compaction() && Clock::now() < calls_resume_) {
    lock.Unlock();
    std::this_thread::sleep_for(kPollInterval);
    TWOHOP_TRY(compact_(cancelled));
    lock.Lock();
  }
  if (!graph.awaits_compaction()) calls_resume_ = next_pause_ = {};
  lock.Unlock();
  options_.trim();
  return absl::OkStatus();
}

bool MemoryBudget::HasRoomFor(const BatchCost& cost) const {
  const MemoryLedger idle{ledger_.plan, ledger_.graph};
  return idle.Judge(BatchSource::kClient, cost, {options_.resident()}) == Verdict::kFits;
}

uint64_t MemoryBudget::RoomForCalls() const {
  const uint64_t resident = options_.resident();
  const MutexLock lock(mutex_);
  return ledger_.RoomForCalls(resident);
}

void MemoryBudget::TrimSometimes() {
  Clock::time_point due = next_trim_;
  if (Clock::now() >= due && next_trim_.compare_exchange_strong(due, Clock::now() + kRightOfWay))
    options_.trim();
}

void MemoryBudget::Review(const CancelCheck& cancelled) {
  MutexLock lock(mutex_);
  if (!refused_) return;
  // Batches that are under way may be a large deletion, which settling would slow down.
  if (!HasRoomFor(*refused_) && ledger_.queue(BatchSource::kClient).queued_bytes == 0) {
    lock.Unlock();
    Reclaim(cancelled).IgnoreError();
    lock.Lock();
  }
  if (refused_ && HasRoomFor(*refused_)) refused_.reset();
}

bool MemoryBudget::full() const {
  const MutexLock lock(mutex_);
  return refused_ || topic_is_stalled_;
}

uint64_t MemoryBudget::queued_bytes(BatchSource source) const {
  const MutexLock lock(mutex_);
  return ledger_.queue(source).queued_bytes;
}

uint64_t MemoryBudget::write_ceiling() const {
  const MutexLock lock(mutex_);
  return ledger_.CeilingFor(BatchSource::kClient);
}

uint64_t MemoryBudget::BatchEdges() const {
  const MutexLock lock(mutex_);
  return ledger_.BatchEdges();
}

}  // namespace twohop
