#pragma once

#include <cstdint>
#include <functional>
#include <thread>

#include <absl/status/statusor.h>

#include "server/write/work_queue.h"
#include "twohop/graph.h"

namespace twohop {

struct Acknowledgement {
  Position position;
  EdgeCounts counts;
};
using AckCallback = std::function<void(const absl::StatusOr<Acknowledgement>&)>;

// The only thread that changes the daemon's graph. It runs tasks in the order in which they were
// posted, so a task sees a graph that nothing else is changing. Thread-safe.
class Applier {
 public:
  // The argument is a failure if the log could not commit what the task depends on.
  using Task = std::function<void(const absl::Status& logged)>;

  // With `idle_settle`, it settles the graph whenever no task has come for 20 ms.
  Applier(Graph& graph, bool idle_settle);
  ~Applier() { Close(); }

  // Makes a task that applies `batch`, adds `steps` to the sequence number, and calls `done`.
  Task TaskFor(EdgeBatch batch, uint64_t steps, AckCallback done) const;
  // Fails only after Close.
  absl::Status Post(Task task, absl::Status logged = absl::OkStatus());
  // Runs the tasks that are queued, and joins the thread. Only one thread may call it.
  void Close();

  Graph& graph() const { return *graph_; }

 private:
  void Run(bool idle_settle);

  Graph* graph_;
  WorkQueue<std::pair<Task, absl::Status>> queue_;
  std::thread thread_;
};

}  // namespace twohop
