#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <thread>
#include <tuple>
#include <vector>

#include <absl/status/statusor.h>

#include "server/write/snapshotter.h"
#include "server/write/work_queue.h"
#include "twohop/graph.h"

namespace twohop {

struct Acknowledgement {
  Position position;
  EdgeCounts counts;
  std::vector<int64_t> offsets;  // In a Kafka topic: those of the batch's messages.
  uint64_t expired_so_far = 0;   // In this process, up to and with the batch.
};
using AckCallback = std::function<void(const absl::StatusOr<Acknowledgement>&)>;

// Has `append` queue a batch with the callback that it is given, and waits for the acknowledgement.
// It calls `poll` now and then while it waits.
absl::StatusOr<Acknowledgement> AwaitBatch(
    absl::FunctionRef<absl::Status(AckCallback)> append, absl::FunctionRef<void()> poll = [] {});

// Whether the batch says that it is part of enough edges for a bulk load. Settling or a snapshot
// before the rest has come would be wasted, so both wait for a longer pause after it.
inline bool IsPartOfLoad(const BatchHeader& header) { return header.backlog >= 65'536; }
inline constexpr std::chrono::milliseconds kPauseThatEndsLoad(500);

// The only thread that changes the daemon's graph. It runs tasks in the order in which they were
// posted, so a task sees a graph that nothing else is changing. While it is idle, RunOrPost lets
// another thread take its place for one task. Thread-safe.
class Applier {
 public:
  // The argument is a failure if the log could not commit what the task depends on.
  using Task = std::function<void(const absl::Status& logged)>;

  // With `idle_settle`, it settles the graph whenever no task has come for 20 ms. It works on
  // the snapshots of `snapshots`, which may be null, between tasks.
  Applier(Graph& graph, bool idle_settle, Snapshotter* snapshots = nullptr);
  ~Applier() { Close(); }

  // Makes a task that applies `batch`, adds `steps` to the sequence number, and calls `done`.
  Task TaskFor(EdgeBatch batch, const BatchHeader& header, uint64_t steps, AckCallback done);
  // Fails only after Close. `changes` count towards waiting_changes() until the task has run.
  absl::Status Post(Task task, absl::Status logged = absl::OkStatus(), uint64_t changes = 0);
  // The same, but it runs the task before it returns if the applier is idle.
  absl::Status RunOrPost(Task task, absl::Status logged = absl::OkStatus());
  uint64_t waiting_changes() const { return waiting_changes_; }
  // Finishes the queued tasks and the snapshots, and joins the thread. Only one thread may call it.
  void Close();

  Graph& graph() const { return *graph_; }

 private:
  using Clock = std::chrono::steady_clock;

  void Run();
  void AdvanceSnapshot();

  Graph* graph_;
  Snapshotter* snapshots_;
  const bool idle_settle_;
  WorkQueue<std::tuple<Task, absl::Status, uint64_t>> queue_;
  std::atomic<uint64_t> waiting_changes_ = 0;

  // Only the applier's thread, or one in its place, uses these.
  bool must_settle_ = idle_settle_;
  uint64_t expired_ = 0;
  Clock::time_point last_batch_;
  bool loading_ = false;  // Whether that batch was part of a load.
  Snapshotter::Progress snapshot_ = Snapshotter::Progress::kDone;
  Clock::time_point last_snapshot_work_;
  std::thread thread_;
};

}  // namespace twohop
