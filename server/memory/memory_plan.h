#pragma once

#include <algorithm>
#include <cstdint>

namespace twohop {

// How --max-memory is shared out. The graph and its batches get what the other parts leave.
struct MemoryPlan {
  static constexpr uint64_t kMiB = uint64_t{1} << 20;

  static MemoryPlan For(uint64_t limit, uint64_t max_message_bytes, bool takes_snapshots) {
    const uint64_t messages = 4 * max_message_bytes + std::min(32 * kMiB, limit / 16);
    const uint64_t transport = std::clamp(messages, limit / 20, limit / 4);
    // A snapshot has its buffers, and 1.5 bits for each vertex, which takes at least 40 bytes.
    const uint64_t snapshot = takes_snapshots ? 10 * kMiB + limit / 200 : 0;
    // These are new threads, code that is paged in, and the one request that is being measured.
    const uint64_t others = 4 * kMiB + std::min(max_message_bytes, transport / 4);
    return {.limit = limit,
            .transport = transport,
            .set_aside = transport + snapshot + others,
            .kept_for_calls = std::max(4 * kMiB, limit / 20)};
  }

  // The most that our clients put in a batch, unless they are told to send less.
  static constexpr uint64_t kUsualBatchEdges = 65'536;

  // The transport's part is for the requests of unary calls that are being read or wait for their
  // turn, for the batches of Ingest calls that do, and for what is sent before it is asked for.
  uint64_t ForUnaryRequests() const { return transport / 2; }
  uint64_t ForStreamedBatches() const { return transport / 8; }

  uint64_t limit = INT64_MAX;
  uint64_t transport = 0;       // gRPC's buffers. It is a part of `set_aside`.
  uint64_t set_aside = 0;       // For all that takes memory without asking the MemoryBudget.
  uint64_t kept_for_calls = 0;  // Insertions leave this much, so that queries and deletions work.
};

}  // namespace twohop
