#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include <absl/status/status.h>

#include "twohop/graph_stats.h"

namespace twohop {

// How far this daemon has read a log that it shares with other daemons, which is a Kafka topic.
// Offsets come one for each topic partition, and name the first message that is not applied yet.
// Thread-safe.
class Replica {
 public:
  virtual ~Replica() = default;

  // Every daemon that follows the same topic has the same graph id.
  virtual uint64_t graph_id() const = 0;
  // The number of committed messages that are not applied yet. It is measured twice a second.
  virtual uint64_t lag_messages() const = 0;

  virtual std::vector<int64_t> AppliedOffsets() const = 0;
  // Waits until every message before `offsets` is applied. Fails if the topic cannot be read.
  virtual absl::Status AwaitOffsets(const std::vector<int64_t>& offsets,
                                    const std::function<bool()>& cancelled) const = 0;
  // What this graph partition counted of a daemon's batch, by its offset in topic partition 0. Only
  // the latest that were applied since the start are known.
  virtual std::optional<EdgeCounts> CountsOf(int64_t offset) const = 0;
};

}  // namespace twohop
