#include "server/memory/memory_ledger.h"

#include <algorithm>

namespace twohop {
namespace {

uint64_t LessOrZero(uint64_t amount, uint64_t less) { return amount - std::min(amount, less); }

}  // namespace

BatchCost& BatchCost::operator+=(const BatchCost& other) {
  queued_bytes += other.queued_bytes;
  other_bytes += other.other_bytes;
  insertions += other.insertions;
  return *this;
}

BatchCost& BatchCost::operator-=(const BatchCost& other) {
  queued_bytes -= other.queued_bytes;
  other_bytes -= other.other_bytes;
  insertions -= other.insertions;
  return *this;
}

uint64_t MemoryLedger::CeilingForCalls() const { return LessOrZero(plan.limit, plan.set_aside); }

// A replica reads on for a little after it has begun to refuse its clients. So it keeps up with
// what replicas of the same size accept, and reaches the deletions that follow.
uint64_t MemoryLedger::CeilingFor(BatchSource source) const {
  return LessOrZero(CeilingForCalls(),
                    plan.kept_for_calls / (source == BatchSource::kTopic ? 2 : 1));
}

uint64_t MemoryLedger::BytesFor(const BatchCost& batches) const {
  if (batches.queued_bytes == 0) return 0;
  return batches.queued_bytes + batches.other_bytes + graph->For(batches.insertions);
}

MemoryLedger::Verdict MemoryLedger::Judge(BatchSource source, const BatchCost& batch,
                                          uint64_t resident) const {
  const uint64_t ceiling = batch.insertions > 0 ? CeilingFor(source) : CeilingForCalls();
  BatchCost with_queue = queue(source);
  with_queue += batch;
  const uint64_t batches = std::max(BytesFor(with_queue), BytesFor(queue(BatchSource::kTopic)));
  if (resident + batches <= ceiling && resident + batches + calls <= CeilingForCalls() &&
      graph->HasNumbersFor(with_queue.insertions)) {
    return Verdict::kFits;
  }
  const uint64_t passing = calls + queue(BatchSource::kTopic).queued_bytes;
  return passing > 0 && LessOrZero(resident, passing) + BytesFor(batch) <= ceiling
             ? Verdict::kMayFitLater
             : Verdict::kDoesNotFit;
}

MemoryLedger::Verdict MemoryLedger::JudgeCall(uint64_t held, uint64_t bytes,
                                              uint64_t resident) const {
  // A few small calls may use what is set aside, so that they work however full the graph is.
  constexpr uint64_t kFewBytes = 2 * MemoryPlan::kMiB;
  const uint64_t all_calls = calls - held + bytes;
  if (all_calls <= kFewBytes && resident + all_calls <= plan.limit) return Verdict::kFits;
  const uint64_t batches = std::max(BytesFor(queues[0]), BytesFor(queues[1]));
  if (resident + batches + all_calls <= CeilingForCalls()) return Verdict::kFits;
  // Calls that wait for each other would wait in vain, so only those that are running count.
  const uint64_t running = calls - waiting_calls;
  const bool would_fit =
      bytes <= kFewBytes || LessOrZero(resident, calls - held) + bytes <= CeilingForCalls();
  return running + batches > 0 && would_fit ? Verdict::kMayFitLater : Verdict::kDoesNotFit;
}

}  // namespace twohop
