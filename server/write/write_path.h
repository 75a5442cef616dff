#pragma once

#include <string>

#include "server/write/log.h"
#include "server/write/replica.h"
#include "server/write/snapshotter.h"
#include "server/write/tag_names.h"
#include "server/write/window_change.h"
#include "server/write/window_clock.h"
#include "server/write/write_observer.h"

namespace twohop {

// The way by which calls change the graph, whatever the log. A batch is admitted and decoded on the
// caller's thread, committed by the Log, and applied and acknowledged on the Applier's thread.
// Thread-safe.
class WritePath {
 public:
  // All of these outlive the write path.
  struct Parts {
    Applier* applier;
    Log* log;
    WriteObserver* observer;
    MemoryBudget* memory;
    Snapshotter* snapshots = nullptr;     // Null with --in-memory.
    const Replica* replica = nullptr;     // Null unless the log is a Kafka topic.
    OtherClocks* other_clocks = nullptr;  // The same.
  };

  // Returns a serialised IngestRequest. It is called when the request's turn has come.
  using GetRequest = absl::FunctionRef<absl::StatusOr<std::string>()>;

  // Attaches the graph to `parts.memory`.
  WritePath(Parts parts, uint64_t max_batch_edges, MachineClocks clocks = {});
  ~WritePath() { Close(); }

  // Queues a request, after waiting for room in the queue and in memory. If that succeeds, `done`
  // is called once, in the order of submission. It must not block. `backlog` is as for
  // BatchHeader::backlog.
  absl::Status Submit(GetRequest request, AckCallback done, uint64_t backlog = 0) {
    return AppendWith(&Log::Append, request, std::move(done), {.backlog = backlog},
                      [] { return false; });
  }
  // Submits a request and waits for its acknowledgement. If it fails as cancelled, which it can
  // until it is admitted, nothing has changed. After that, cancelling only abandons the observer.
  absl::StatusOr<Acknowledgement> Apply(GetRequest request, const CancelCheck& cancelled,
                                        const std::shared_ptr<RowObserver>& observer = nullptr);

  // Deletes everything. With a local log it then removes the earlier files, even from a full disk.
  absl::StatusOr<Acknowledgement> Clear(const CancelCheck& cancelled);

  // Call once, before any batch. It checks the machine's clock, and gives the graph `window` if it
  // has another. Unless `allow_loss`, it fails if either would cost edges or times.
  absl::Status StartWindow(const Window& window, bool allow_loss, const CancelCheck& cancelled);
  // Call this often. It logs an empty batch if the time of day has passed a step of the window.
  absl::Status Tick(const CancelCheck& cancelled);

  // Settles the graph, once it holds every batch that has been acknowledged, by any replica.
  absl::StatusOr<Position> Settle(const CancelCheck& cancelled);
  // Settles the graph without waiting for the log.
  absl::StatusOr<Position> SettleApplied(const CancelCheck& cancelled);
  absl::StatusOr<SnapshotFile> Snapshot(const CancelCheck& cancelled);

  // Refuses new work and finishes what is queued. Only one thread may call it.
  void Close();
  // Call after Close. Saves a snapshot unless the last one is current.
  absl::Status SaveLastSnapshot();

  // See WindowClock.
  int64_t Present() { return clock_.Present(); }
  const Replica* replica() const { return parts_.replica; }

 private:
  absl::Status AppendWith(decltype(&Log::Append) append, GetRequest get_request, AckCallback done,
                          BatchHeader header, const CancelCheck& cancelled);
  void Release(const BatchCost& cost, const TagNames::Names& names);
  // Logs a batch of the daemon's own, which is too small to need admitting, and waits for it.
  absl::StatusOr<Acknowledgement> AppendOwn(std::string request, EdgeBatch batch,
                                            const BatchHeader& header) const;
  absl::Status CheckRoomForTimes() const;
  absl::Status Compact(const CancelCheck& cancelled) const;

  const Parts parts_;
  const uint64_t max_batch_edges_;
  WaitingLine admission_;  // One request at a time is taken out of its buffers and admitted.
  WindowClock clock_;
  TagNames tag_names_;
};

}  // namespace twohop
