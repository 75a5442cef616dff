#pragma once

#include "tests/support/running_daemon.h"

namespace twohop {

inline constexpr uint64_t kMiB = uint64_t{1} << 20;

// Each shard has buffers of its own, so the tests do not leave their number to the machine.
inline Arguments LimitedTo(uint64_t mebibytes, const TempDir& data) {
  return {"--shards=2", "--data-dir", data.path(), "--max-memory", std::to_string(mebibytes) + "M"};
}

template <typename Result>
testing::AssertionResult IsRefusedForMemory(const Result& result) {
  return Fails(result, absl::StatusCode::kResourceExhausted, "--max-memory");
}

// Inserts the edges 1-2, 3-4 and so on until they are refused, and returns how many were taken.
// The batches are small, so that the count is a fine measure of the room that there was.
inline uint64_t FillWithDisjointEdges(const Client& client) {
  Ingester ingester = client.Ingest().value();
  for (uint64_t i = 1; i <= 20'000'000 && ingester.Add(2 * i - 1, 2 * i).ok(); ++i) {
    if (i % 1024 == 0 && !ingester.Flush().ok()) break;
  }
  EXPECT_TRUE(IsRefusedForMemory(ingester.Finish()));
  return ingester.totals().inserted;
}

}  // namespace twohop
