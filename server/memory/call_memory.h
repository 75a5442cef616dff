#pragma once

#include "server/memory/memory_budget.h"

namespace twohop {

// One call's reservation in the MemoryBudget, for its request, its searches and its response. One
// thread at a time uses it.
class CallMemory {
 public:
  // `budget` outlives this.
  CallMemory(MemoryBudget& budget, CancelCheck cancelled);
  CallMemory(const CallMemory&) = delete;
  CallMemory& operator=(const CallMemory&) = delete;
  ~CallMemory();

  // Calls that have each taken a part of what they need could wait for each other in vain. So a
  // call that is expected to take much waits here first, until that fits beside the other such
  // calls, or they have ended. Its turn lasts as long as it does.
  absl::Status AwaitTurn(uint64_t expected_bytes);
  // For a call that was refused as busy, and has freed what it took: releases everything, and waits
  // for a turn that no other call shares.
  absl::Status StartAgainAlone();

  // Call this before taking up to `bytes` more. What was taken earlier is resident by now, and so
  // the reservation is only the largest of these steps. It may wait for other calls to end.
  absl::Status Reserve(uint64_t bytes);
  // Reserves memory that may be taken at any time until Release, beside those steps.
  absl::Status ReserveThroughout(uint64_t bytes);
  void Release();

  // About the most that Reserve would grant at once.
  uint64_t Room() const { return budget_->RoomForCalls(); }

 private:
  // Makes a call's first reservation without reading the resident memory, if there is credit.
  bool HoldOnCredit(uint64_t bytes);
  absl::Status Hold(uint64_t bytes);
  MemoryLedger::Verdict TryHold(uint64_t bytes);

  MemoryBudget* budget_;
  const CancelCheck cancelled_;
  WaitingLine::Place turn_;
  uint64_t throughout_ = 0;
  CallShare share_;
};

}  // namespace twohop
