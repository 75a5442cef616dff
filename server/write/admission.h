#pragma once

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>

#include <absl/status/status.h>

#include "twohop/graph.h"

namespace twohop {

struct AdmissionOptions {
  uint64_t max_queued_bytes = UINT64_MAX;
  uint64_t max_memory = UINT64_MAX;
  std::function<uint64_t()> memory_in_use = [] { return 0; };
};

// What a batch costs while it waits, and the most that applying it may add to the graph.
struct Claim {
  uint64_t queued_bytes = 0;
  uint64_t growth_bytes = 0;
};

Claim ClaimOf(size_t request_bytes, const EdgeBatch& batch, const GraphOptions& options);

// Decides when a batch may join the queue. Thread-safe.
class Admission {
 public:
  explicit Admission(AdmissionOptions options) : options_(std::move(options)) {}

  // Waits until the claim fits beside those already granted, first come first served. One that is
  // too large for the queue goes in alone. One that is too large for the memory left is refused.
  absl::Status Acquire(const Claim& claim);
  void Release(const Claim& claim);

  uint64_t queued_bytes() const;

 private:
  bool FitsInMemory(const Claim& claim) const;

  const AdmissionOptions options_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Claim granted_;
  uint64_t next_ticket_ = 0;
  uint64_t now_serving_ = 0;
};

}  // namespace twohop
