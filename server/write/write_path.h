#pragma once

#include <string>

#include "server/write/admission.h"
#include "server/write/log.h"
#include "server/write/replica.h"
#include "server/write/snapshotter.h"
#include "server/write/write_observer.h"

namespace twohop {

// The way by which calls change the graph, whatever the log. A batch is decoded and admitted on the
// caller's thread, committed by the Log, and applied and acknowledged on the Applier's thread.
// Thread-safe.
class WritePath {
 public:
  // All of these outlive the write path.
  struct Parts {
    Applier* applier;
    Log* log;
    WriteObserver* observer;
    Snapshotter* snapshots = nullptr;  // Null with --in-memory.
    const Replica* replica = nullptr;  // Null unless the log is a Kafka topic.
  };

  WritePath(Parts parts, uint64_t max_batch_edges, AdmissionOptions admission)
      : parts_(parts), max_batch_edges_(max_batch_edges), admission_(std::move(admission)) {}
  ~WritePath() { Close(); }

  // Queues a serialised IngestRequest, after waiting for room in the queue. If that succeeds,
  // `done` is called once, in the order of submission. It must not block. `backlog` is as for
  // EdgeBatch::set_backlog.
  absl::Status Submit(std::string request, AckCallback done, uint64_t backlog = 0) {
    return AppendWith(&Log::Append, std::move(request), std::move(done), backlog);
  }
  // Submits a request and waits for its acknowledgement.
  absl::StatusOr<Acknowledgement> Apply(std::string request);

  // Settles the graph, once it holds every batch that has been acknowledged, by any replica.
  absl::StatusOr<Position> Settle(const CancelCheck& cancelled);
  // Settles the graph without waiting for the log.
  absl::StatusOr<Position> SettleApplied(const CancelCheck& cancelled);
  absl::StatusOr<SnapshotFile> Snapshot(const CancelCheck& cancelled);

  // Refuses new work and finishes what is queued. Only one thread may call it.
  void Close();
  // Call after Close. Saves a snapshot unless the last one is current.
  absl::Status SaveLastSnapshot();

  const Replica* replica() const { return parts_.replica; }
  uint64_t queued_bytes() const { return admission_.queued_bytes(); }

 private:
  absl::Status AppendWith(decltype(&Log::Append) append, std::string request, AckCallback done,
                          uint64_t backlog);

  const Parts parts_;
  const uint64_t max_batch_edges_;
  Admission admission_;
};

}  // namespace twohop
