#pragma once

#include <atomic>
#include <cstdint>
#include <functional>

#include <absl/status/status.h>

#include "twohop/graph.h"

namespace twohop {

// The time of day, in seconds since 1970.
int64_t TimeOfDay();

// Fails if an edge that arrived at `arrival` cannot have been seen at `time`. A day allows for a
// sender whose clock is off, or that gives local time as UTC.
absl::Status CheckNotTooFarAhead(int64_t time, int64_t arrival);

struct WindowOptions {
  Window window;
  std::function<int64_t()> now = TimeOfDay;
};

// The only part of the daemon that reads the time of day for the window. It writes that into each
// batch before the batch is logged, so that replay needs no clock. Thread-safe.
class WindowClock {
 public:
  // `graph` outlives the clock.
  WindowClock(WindowOptions options, const Graph& graph)
      : options_(std::move(options)), graph_(&graph) {}

  // Sets the batch's arrival, and its window if the graph has another. Fails if its times would do
  // harm. Without a window it does nothing.
  absl::Status Stamp(EdgeBatch& batch);

  // Whether the graph's window is not yet the one in the options.
  bool IsChangeDue() const;
  // Fails if that change is one of clocks, and would empty the graph.
  absl::Status CheckChange() const;
  // Whether a batch, even an empty one, would move a wall clock's horizon.
  bool IsTickDue() const;

 private:
  absl::Status CheckAgainstEventClock(const EdgeBatch& batch, int64_t clock);

  const WindowOptions options_;
  const Graph* graph_;
  // The latest time in the batches so far, some of which may still be on their way to the graph.
  std::atomic<int64_t> latest_ = 0;
};

}  // namespace twohop
