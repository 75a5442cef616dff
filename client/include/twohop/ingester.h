#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

#include <absl/status/status.h>

#include "twohop/v1/graph_service.pb.h"

namespace twohop {

class Connection;

// What the daemon has acknowledged. An edge that was sent again after a lost connection may count
// as a duplicate of itself.
struct IngestTotals {
  uint64_t acknowledged() const { return inserted + duplicates + self_loops; }

  uint64_t inserted = 0;
  uint64_t duplicates = 0;
  uint64_t self_loops = 0;
  uint64_t sequence = 0;  // Of the last batch.
};

// Streams edges to the daemon. It gathers them into batches, keeps several in flight, and after a
// lost connection sends the unacknowledged ones again. If the daemon comes back without batches
// that it had acknowledged, as one in memory does, the ingester fails with DataLoss.
//
// For one thread at a time. Once the stream has failed, Flush and Finish return that failure, and
// so does any Add that fills a batch.
class Ingester {
 public:
  Ingester(Ingester&& other) noexcept;
  // Abandons what has not been acknowledged. Call Finish first.
  ~Ingester();

  // Waits while the daemon is behind. An id that is not valid is refused here, and does no harm.
  absl::Status Add(std::string_view source, std::string_view target);
  absl::Status Add(uint64_t source, uint64_t target);

  // Sends the edges gathered so far, without waiting for a full batch or an acknowledgement.
  absl::Status Flush();
  // Waits until every edge is acknowledged, and ends the stream.
  absl::Status Finish();

  IngestTotals totals() const;

 private:
  friend class Client;
  struct State;

  Ingester(std::shared_ptr<const Connection> connection, const v1::StatsResponse& stats);

  std::unique_ptr<State> state_;
};

}  // namespace twohop
