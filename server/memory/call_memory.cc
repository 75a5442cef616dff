#include "server/memory/call_memory.h"

#include <thread>

#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

#include "common/busy.h"

namespace twohop {

CallMemory::CallMemory(MemoryBudget& budget, CancelCheck cancelled)
    : budget_(&budget), cancelled_(std::move(cancelled)) {
  ++budget_->open_calls_;
}

CallMemory::~CallMemory() {
  Release();
  --budget_->open_calls_;
}

absl::Status CallMemory::AwaitTurn(uint64_t expected_bytes) {
  if (expected_bytes <= MemoryLedger::kSmallCallBytes) return absl::OkStatus();
  TWOHOP_ASSIGN(turn_, budget_->large_calls_.Join(expected_bytes, cancelled_));
  return absl::OkStatus();
}

absl::Status CallMemory::StartAgainAlone() {
  Release();
  turn_.reset();
  return AwaitTurn(budget_->plan().limit);
}

absl::Status CallMemory::Reserve(uint64_t bytes) {
  // What a thread may take without asking is in MemoryPlan::set_aside.
  constexpr uint64_t kNegligibleBytes = 16'384;
  return bytes <= kNegligibleBytes ? absl::OkStatus() : Hold(throughout_ + bytes);
}

absl::Status CallMemory::ReserveThroughout(uint64_t bytes) {
  if (!HoldOnCredit(bytes)) TWOHOP_TRY(Hold(throughout_ + bytes));
  throughout_ += bytes;
  return absl::OkStatus();
}

void CallMemory::Release() {
  throughout_ = 0;
  if (share_.held == 0) return;
  const MutexLock lock(budget_->mutex_);
  budget_->ledger_.calls.held -= share_.held;
  budget_->ledger_.calls.taken -= std::exchange(share_, {}).taken;
}

bool CallMemory::HoldOnCredit(uint64_t bytes) {
  if (share_.held != 0) return false;
  const auto now = MemoryBudget::Clock::now();
  const MutexLock lock(budget_->mutex_);
  if (now >= budget_->credit_ends_ || bytes > budget_->credit_) return false;
  budget_->credit_ -= bytes;
  share_ = {bytes, bytes};
  budget_->ledger_.calls.held += bytes;
  budget_->ledger_.calls.taken += bytes;
  return true;
}

absl::Status CallMemory::Hold(uint64_t bytes) {
  using Verdict = MemoryLedger::Verdict;
  const MemoryBudget::Options& options = budget_->options_;
  Verdict verdict = TryHold(bytes);
  if (verdict == Verdict::kFits) return absl::OkStatus();

  const auto count_as_waiting = [this, held = share_.held](bool waiting) {
    const MutexLock lock(budget_->mutex_);
    budget_->ledger_.waiting_calls += waiting ? held : -held;
  };
  count_as_waiting(true);
  const absl::Cleanup stop_waiting = [&] { count_as_waiting(false); };
  for (const auto deadline = MemoryBudget::Clock::now() + options.patience;;) {
    if (cancelled_()) return absl::CancelledError("the call was cancelled");
    verdict == Verdict::kMayFitLater ? budget_->TrimSometimes() : options.trim();
    const bool trimmed = verdict != Verdict::kMayFitLater;
    verdict = TryHold(bytes);
    if (verdict == Verdict::kFits) return absl::OkStatus();
    if (verdict != Verdict::kMayFitLater ? trimmed : MemoryBudget::Clock::now() >= deadline) break;
    std::this_thread::sleep_for(MemoryBudget::kPollInterval);
  }
  const std::string figures = fmt::format(
      "uses {} MiB and this call could take {} MiB more, which is too near the limit of {} MiB "
      "(--max-memory)",
      options.resident() >> 20, (bytes >> 20) + 1, options.plan.limit >> 20);
  if (verdict != Verdict::kDoesNotFit) return BusyError("it " + figures);
  return absl::ResourceExhaustedError(
      "the daemon " + figures + "; ask for less in one call, use the sketches, or raise the limit");
}

MemoryLedger::Verdict CallMemory::TryHold(uint64_t bytes) {
  using Verdict = MemoryLedger::Verdict;
  // This is a system call, so it stays outside the lock that every query takes. Memory that becomes
  // resident meanwhile is missed only if its reservation ends meanwhile too.
  const MemoryUse use = budget_->Use();
  const MutexLock lock(budget_->mutex_);
  const auto now = MemoryBudget::Clock::now();
  const bool large = bytes > MemoryLedger::kSmallCallBytes;
  const bool is_new = share_.held == 0;
  budget_->credit_ = 0;
  if (is_new && (now < budget_->calls_resume_ || (large && now < budget_->large_calls_resume_)))
    return Verdict::kMayFitLater;

  MemoryLedger& ledger = budget_->ledger_;
  const Verdict verdict = ledger.JudgeCall(share_, bytes, use);
  if (verdict == Verdict::kFits) {
    const uint64_t more = std::max(bytes, share_.held) - share_.held;
    for (CallShare* share : {&share_, &ledger.calls}) {
      share->held += more;
      share->taken += bytes - throughout_;
    }
    if (now >= std::max(budget_->calls_resume_, budget_->large_calls_resume_)) {
      budget_->credit_ = ledger.RoomForCalls(use.resident) / 2;
      budget_->credit_ends_ = now + MemoryBudget::kPollInterval;
    }
  } else if (verdict == Verdict::kMayFitLater) {
    // Otherwise a stream of newcomers could take the room as fast as it is freed.
    if (!is_new) budget_->large_calls_resume_ = now + MemoryBudget::kRightOfWay;
    if (ledger.WaitsForBatches(share_, bytes, use))
      budget_->batches_resume_ = now + MemoryBudget::kRightOfWay;
  }
  return verdict;
}

}  // namespace twohop
