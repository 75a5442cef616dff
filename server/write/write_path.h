#pragma once

#include <functional>
#include <future>
#include <memory>
#include <string>

#include <absl/status/statusor.h>

#include "common/status.h"
#include "server/write/log.h"
#include "server/write/replica.h"
#include "twohop/graph.h"

namespace twohop {

struct Acknowledgement {
  Position position;
  EdgeCounts counts;
};

// Where calls send their changes. Thread-safe.
class WritePath {
 public:
  using Done = std::function<void(const absl::StatusOr<Acknowledgement>&)>;
  using Cancelled = std::function<bool()>;

  virtual ~WritePath() = default;

  // Queues a serialised IngestRequest, after waiting for room. If that succeeds, `done` is called
  // once, in the order of submission, and must not block.
  virtual absl::Status Submit(std::string request, Done done) = 0;

  // Submits, and waits for the outcome.
  absl::StatusOr<Acknowledgement> Apply(std::string request) {
    const auto promise = std::make_shared<std::promise<absl::StatusOr<Acknowledgement>>>();
    TWOHOP_TRY(
        Submit(std::move(request), [promise](const auto& result) { promise->set_value(result); }));
    return promise->get_future().get();
  }

  // Settles the graph, with every batch that has been acknowledged so far.
  virtual absl::StatusOr<Position> Settle(const Cancelled& cancelled) = 0;
  // The same, but without first waiting for the end of a Kafka topic.
  virtual absl::StatusOr<Position> SettleApplied(const Cancelled& cancelled) = 0;
  virtual absl::StatusOr<SnapshotFile> Snapshot(const Cancelled& cancelled) = 0;

  // Null unless the log is a Kafka topic.
  virtual const Replica* replica() const = 0;
};

}  // namespace twohop
