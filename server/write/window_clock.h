#pragma once

#include <atomic>
#include <cstdint>
#include <optional>

#include <absl/status/statusor.h>

#include "server/memory/waiting_line.h"
#include "server/write/time_keeper.h"
#include "twohop/graph.h"

namespace twohop {

// Fails if an edge that arrived at `arrival` cannot have been seen at `time`.
absl::Status CheckNotTooFarAhead(int64_t time, int64_t arrival, const char* whose = "an edge");

// The other daemons that follow the same topic. Times are since 1970.
class OtherClocks {
 public:
  virtual ~OtherClocks() = default;

  // Tells them the time here, and waits a moment for theirs. It ignores any before `earliest`.
  virtual std::optional<std::chrono::milliseconds> Ask(std::chrono::milliseconds own,
                                                       std::chrono::milliseconds earliest,
                                                       const CancelCheck& cancelled) = 0;
  // Gives the time here to any that have asked since the last call.
  virtual void Answer(std::chrono::milliseconds own) = 0;
};

// The only part of the daemon that reads the time of day for the window. It writes that into each
// batch before the batch is logged, so that replay needs no clock. Any thread may call Now,
// Present and StampOf, and one at a time the rest.
class WindowClock {
 public:
  // `graph` outlives the clock, and so does `others` unless it is null.
  WindowClock(MachineClocks clocks, const Graph& graph, OtherClocks* others)
      : keeper_(std::move(clocks)), graph_(&graph), others_(others) {}

  // Call before any batch. Fails if the machine's clock is too far ahead of the graph's to be
  // believed, unless `allow_loss`.
  absl::Status Start(bool allow_loss, const CancelCheck& cancelled);

  // The stamp of a batch that arrives now, under this window.
  Stamp Now(const Window& window);
  // The time that queries look back from: that of an event clock, or else the time of day.
  int64_t Present();
  // The stamp of a client's batch. Without a window it is empty, unless the batch has tags to date.
  // Fails if a time is in the future.
  absl::StatusOr<Stamp> StampOf(const EdgeBatch& batch);
  // Call this often. It returns the stamp for an empty batch, if one would move a wall clock.
  std::optional<Stamp> DueTick(const CancelCheck& cancelled);

 private:
  // Does its work once, when the graph's wall clock is first seen running. Returns how far the
  // machine's clock is ahead of it, unless that is little or other daemons give the time.
  std::chrono::milliseconds CompareWithGraph(const WindowState& state,
                                             const CancelCheck& cancelled);
  // Takes the time of the other daemons, if any answers. They were there first.
  bool DeferToOthers(const WindowState& state, const CancelCheck& cancelled);

  TimeKeeper keeper_;
  const Graph* graph_;
  OtherClocks* others_;
  std::atomic<bool> has_compared_ = false;
  bool was_disagreeing_ = false;
  bool has_warned_of_others_ = false;
};

}  // namespace twohop
