#pragma once

#include <array>
#include <cstdint>

#include "core/store/growth_bound.h"
#include "server/memory/memory_plan.h"

namespace twohop {

// What is reserved for a batch until it has been applied.
struct BatchCost {
  BatchCost& operator+=(const BatchCost& other);
  BatchCost& operator-=(const BatchCost& other);

  uint64_t queued_bytes = 0;  // What the batch occupies while it waits. Never 0.
  uint64_t other_bytes = 0;   // What decoding and logging it take, and the text of its new ids.
  uint64_t insertions = 0;
};

// With Kafka a client's batch comes twice: before it is sent to the topic, and when it is read
// back. The two have separate queues, since the first is emptied only by way of the second.
enum class BatchSource : uint8_t { kClient, kTopic };

// The arithmetic of a MemoryBudget: what is reserved, and whether more fits. Each method that takes
// `resident` adds the reservations to it, although some of them may be resident already.
struct MemoryLedger {
  enum class Verdict : uint8_t { kFits, kMayFitLater, kDoesNotFit };

  // The most that the resident memory and the reservations may add up to.
  uint64_t CeilingForCalls() const;
  uint64_t CeilingFor(BatchSource source) const;

  // What these batches can add to the resident memory.
  uint64_t BytesFor(const BatchCost& batches) const;
  Verdict Judge(BatchSource source, const BatchCost& batch, uint64_t resident) const;
  // For a call that has `held` bytes reserved, and wants `bytes` in their place.
  Verdict JudgeCall(uint64_t held, uint64_t bytes, uint64_t resident) const;

  BatchCost& queue(BatchSource source) { return queues[static_cast<size_t>(source)]; }
  const BatchCost& queue(BatchSource source) const { return queues[static_cast<size_t>(source)]; }

  MemoryPlan plan;
  const GrowthBound* graph = nullptr;  // Null during recovery, when no batch is admitted.
  std::array<BatchCost, 2> queues;
  uint64_t calls = 0;
  uint64_t waiting_calls = 0;  // The part of `calls` whose holders are waiting for more.
};

}  // namespace twohop
