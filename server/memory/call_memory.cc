#include "server/memory/call_memory.h"

#include <thread>

#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

#include "common/status.h"

namespace twohop {

absl::Status CallMemory::Reserve(uint64_t bytes) {
  // What a thread may take without asking is in MemoryPlan::set_aside.
  constexpr uint64_t kNegligibleBytes = 16'384;
  return bytes <= kNegligibleBytes ? absl::OkStatus() : Hold(throughout_ + bytes);
}

absl::Status CallMemory::ReserveThroughout(uint64_t bytes) {
  TWOHOP_TRY(Hold(throughout_ + bytes));
  throughout_ += bytes;
  return absl::OkStatus();
}

void CallMemory::Release() {
  throughout_ = 0;
  if (held_ == 0) return;
  const MutexLock lock(budget_->mutex_);
  budget_->ledger_.calls -= std::exchange(held_, 0);
}

absl::Status CallMemory::Hold(uint64_t bytes) {
  using Verdict = MemoryLedger::Verdict;
  const MemoryBudget::Options& options = budget_->options_;
  if (TryHold(bytes) == Verdict::kFits) return absl::OkStatus();

  const auto count_as_waiting = [this, held = held_](bool waiting) {
    const MutexLock lock(budget_->mutex_);
    budget_->ledger_.waiting_calls += waiting ? held : -held;
  };
  count_as_waiting(true);
  const absl::Cleanup stop_waiting = [&] { count_as_waiting(false); };
  const auto deadline = MemoryBudget::Clock::now() + options.patience;
  while (true) {
    options.trim();
    const Verdict verdict = TryHold(bytes);
    if (verdict == Verdict::kFits) return absl::OkStatus();
    if (verdict == Verdict::kDoesNotFit || MemoryBudget::Clock::now() >= deadline) break;
    if (cancelled_()) return absl::CancelledError("the call was cancelled");
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return absl::ResourceExhaustedError(fmt::format(
      "the daemon uses {} MiB and this call could take {} MiB more, which is too near the limit of "
      "{} MiB (--max-memory); ask for less in one call, use the sketches, or raise the limit",
      options.resident() >> 20, (bytes >> 20) + 1, options.plan.limit >> 20));
}

MemoryLedger::Verdict CallMemory::TryHold(uint64_t bytes) {
  // This is a system call, so it stays outside the lock that every query takes. Memory that becomes
  // resident meanwhile is missed only if its reservation ends meanwhile too.
  const uint64_t resident = budget_->options_.resident();
  const MutexLock lock(budget_->mutex_);
  if (held_ == 0 && MemoryBudget::Clock::now() < budget_->calls_resume_)
    return MemoryLedger::Verdict::kMayFitLater;
  MemoryLedger& ledger = budget_->ledger_;
  const MemoryLedger::Verdict verdict = ledger.JudgeCall(held_, bytes, resident);
  if (verdict == MemoryLedger::Verdict::kFits && bytes > held_)
    ledger.calls += bytes - std::exchange(held_, bytes);
  return verdict;
}

}  // namespace twohop
