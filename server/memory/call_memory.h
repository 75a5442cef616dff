#pragma once

#include "server/memory/memory_budget.h"

namespace twohop {

// One call's reservation in the MemoryBudget, for its request, its searches and its response. One
// thread uses it.
class CallMemory {
 public:
  // `budget` outlives this.
  CallMemory(MemoryBudget& budget, CancelCheck cancelled)
      : budget_(&budget), cancelled_(std::move(cancelled)) {}
  CallMemory(const CallMemory&) = delete;
  CallMemory& operator=(const CallMemory&) = delete;
  ~CallMemory() { Release(); }

  // Call this before taking up to `bytes` more. What was taken earlier is resident by now, and so
  // the reservation is only the largest of these steps. It may wait for other calls to end.
  absl::Status Reserve(uint64_t bytes);
  // Reserves memory that may be taken at any time until Release, beside those steps.
  absl::Status ReserveThroughout(uint64_t bytes);
  void Release();

 private:
  absl::Status Hold(uint64_t bytes);
  MemoryLedger::Verdict TryHold(uint64_t bytes);

  MemoryBudget* budget_;
  const CancelCheck cancelled_;
  uint64_t throughout_ = 0;
  uint64_t held_ = 0;
};

}  // namespace twohop
