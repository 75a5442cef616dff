#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <optional>
#include <thread>

#include "common/mutex.h"
#include "server/storage/file_header.h"

namespace twohop {

// The thread that writes one snapshot's file, so that the applier does not wait for the disk. Only
// one other thread may use it.
class SnapshotOutput {
 public:
  // `directory` outlives it. `header` has the sequence number at which the snapshot begins.
  SnapshotOutput(Directory& directory, const FileHeader& header);
  // Waits for the thread. Unless it was closed, the file is removed.
  ~SnapshotOutput();

  // Queues a record, and first waits if the queue is full. After a failure it does nothing.
  void Add(RecordType type, std::string payload);
  // Ends the file, and names it after `sequence`. Once it is durable, the thread calls `then`.
  void Close(uint64_t sequence, std::function<absl::Status()> then);

  // Whether the queue is at least half full.
  bool IsBehind() const;
  // The size of the file or the failure, once the thread has nothing more to do.
  std::optional<absl::StatusOr<uint64_t>> result() const;

 private:
  static constexpr size_t kMaxQueuedRecords = 6;

  void Run(Directory* directory, FileHeader header);
  absl::StatusOr<uint64_t> WriteRecords(File& file, FileHeader& header);

  mutable Mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::pair<RecordType, std::string>> queue_ ABSL_GUARDED_BY(mutex_);
  std::optional<uint64_t> sequence_ ABSL_GUARDED_BY(mutex_);
  std::function<absl::Status()> then_ ABSL_GUARDED_BY(mutex_);
  bool abandoned_ ABSL_GUARDED_BY(mutex_) = false;
  std::optional<absl::StatusOr<uint64_t>> result_ ABSL_GUARDED_BY(mutex_);
  std::jthread thread_;
};

}  // namespace twohop
