#include "server/storage/snapshot_output.h"

#include "common/status.h"
#include "server/storage/files.h"

namespace twohop {

SnapshotOutput::SnapshotOutput(Directory& directory, const FileHeader& header)
    : thread_(&SnapshotOutput::Run, this, &directory, header) {}

SnapshotOutput::~SnapshotOutput() {
  const MutexLock lock(mutex_);
  abandoned_ = !sequence_;
  changed_.notify_all();
}

void SnapshotOutput::Add(RecordType type, std::string payload) {
  MutexLock lock(mutex_);
  while (queue_.size() >= kMaxQueuedRecords && !result_) lock.Wait(changed_);
  if (!result_) queue_.emplace_back(type, std::move(payload));
  changed_.notify_all();
}

void SnapshotOutput::Close(uint64_t sequence, std::function<absl::Status()> then) {
  const MutexLock lock(mutex_);
  sequence_ = sequence;
  then_ = std::move(then);
  queue_.emplace_back(RecordType::kSnapshotEnd, "");
  changed_.notify_all();
}

bool SnapshotOutput::IsBehind() const {
  const MutexLock lock(mutex_);
  return queue_.size() >= kMaxQueuedRecords / 2;
}

std::optional<absl::StatusOr<uint64_t>> SnapshotOutput::result() const {
  const MutexLock lock(mutex_);
  return result_;
}

void SnapshotOutput::Run(Directory* directory, FileHeader header) {
  uint64_t size = 0;
  absl::Status status = WriteAtomically(*directory, SnapshotName(header.sequence),
                                        [&](File& file) -> absl::StatusOr<std::string> {
                                          TWOHOP_ASSIGN(size, WriteRecords(file, header));
                                          return SnapshotName(header.sequence);
                                        });
  MutexLock lock(mutex_);
  const std::function<absl::Status()> then = std::move(then_);
  lock.Unlock();
  if (status.ok() && then) status = then();
  lock.Lock();
  result_ = status.ok() ? absl::StatusOr<uint64_t>(size) : status;
  changed_.notify_all();
}

// The header is written last, since only then is its sequence number known.
absl::StatusOr<uint64_t> SnapshotOutput::WriteRecords(File& file, FileHeader& header) {
  uint64_t size = HeaderRecord(RecordType::kSnapshotStart, header).size();
  std::string record;
  for (bool ended = false; !ended; size += record.size()) {
    MutexLock lock(mutex_);
    while (queue_.empty() && !abandoned_) lock.Wait(changed_);
    if (abandoned_) return absl::CancelledError("the snapshot was abandoned");
    const auto [type, payload] = std::move(queue_.front());
    queue_.pop_front();
    changed_.notify_all();
    header.sequence = sequence_.value_or(0);
    lock.Unlock();

    record.clear();
    AppendRecord(type, payload, size, record);
    TWOHOP_TRY(file.Write(size, record));
    ended = type == RecordType::kSnapshotEnd;
  }
  TWOHOP_TRY(file.Write(0, HeaderRecord(RecordType::kSnapshotStart, header)));
  return size;
}

}  // namespace twohop
