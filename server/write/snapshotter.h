#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <thread>

#include <absl/status/statusor.h>

#include "twohop/graph.h"

namespace twohop {

struct SnapshotFile {
  std::string name;
  uint64_t bytes = 0;
  Position position;
};

// Saves the graph while it goes on changing. Call it from the Applier's thread, or after that
// thread has ended.
class Snapshotter {
 public:
  using Callback = std::function<void(const absl::StatusOr<SnapshotFile>&)>;
  enum class Progress : uint8_t { kDone, kWorking, kWaitingForDisk };

  virtual ~Snapshotter() = default;

  // Begins a snapshot, now or when the one under way has ended. The log must be at a checkpoint.
  // Step calls `done` if it is not null. After a failure, the log and older snapshots are whole.
  virtual void Start(Callback done) = 0;
  // Must be told of every batch, just after it is applied.
  virtual void OnApplied(const EdgeBatch& batch, const BatchHeader& header) = 0;
  // Works for some tens of microseconds on the snapshots that were started, if there are any.
  virtual Progress Step() = 0;
  // Whether a restart would find the graph in a snapshot, with nothing to replay or rebuild.
  virtual bool IsCurrent() const = 0;

  // Starts a snapshot and waits for it.
  absl::StatusOr<SnapshotFile> Save() {
    absl::StatusOr<SnapshotFile> file;
    Start([&](const absl::StatusOr<SnapshotFile>& result) { file = result; });
    StepToEnd(*this);
    return file;
  }

  static void StepToEnd(auto& work) {
    for (Progress progress = work.Step(); progress != Progress::kDone; progress = work.Step()) {
      if (progress == Progress::kWaitingForDisk)
        std::this_thread::sleep_for(std::chrono::microseconds(100));
    }
  }
};

}  // namespace twohop
