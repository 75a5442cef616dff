#include "server/storage/local_log.h"

#include <algorithm>
#include <future>

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "server/storage/ballast.h"
#include "server/storage/logged_batch.h"

namespace twohop {

LocalLog::LocalLog(LogWriter writer, Applier& applier, SnapshotScheduler& snapshots,
                   WriteObserver& observer, std::function<void(bool)> on_writable,
                   std::chrono::milliseconds repair_interval)
    : directory_(&writer.directory()),
      applier_(&applier),
      snapshots_(&snapshots),
      observer_(&observer),
      on_writable_(std::move(on_writable)),
      repair_interval_(repair_interval),
      writer_(std::move(writer)) {
  SetDiskStatus(writer_.opening_failure());
  if (writer_.opening_failure().ok()) AddBallast(*directory_);
  thread_ = std::thread(&LocalLog::Run, this);
}

absl::Status LocalLog::CheckWritable() const {
  const MutexLock lock(mutex_);
  return refusal_;
}

LocalLog::Entry LocalLog::EntryFor(std::string request, EdgeBatch batch, const BatchHeader& header,
                                   AckCallback done) const {
  const uint64_t changes = batch.size();
  AppendStamp(header, request);
  Applier::Task task = applier_->TaskFor(std::move(batch), header, 1, std::move(done));
  return {Entry::Kind::kBatch, std::move(task), std::move(request), changes};
}

absl::Status LocalLog::Append(std::string request, EdgeBatch batch, const BatchHeader& header,
                              AckCallback done) {
  return queue_.Push(EntryFor(std::move(request), std::move(batch), header, std::move(done)));
}

// A large batch goes through the threads, so that the next can be logged while it is applied.
absl::Status LocalLog::AppendBlocking(std::string request, EdgeBatch batch,
                                      const BatchHeader& header, AckCallback done) {
  constexpr uint64_t kMostChanges = 64;
  Entry entry = EntryFor(std::move(request), std::move(batch), header, std::move(done));
  const bool committed = entry.changes <= kMostChanges && queue_.TryInPlaceOfWorker([&] {
    WriteBatches({&entry, 1});
    applier_->RunOrPost(std::move(entry.task), CheckWritable()).IgnoreError();
    return !writable() || snapshots_->IsDue();
  });
  return committed ? absl::OkStatus() : queue_.Push(std::move(entry));
}

bool LocalLog::WithSpareRoom(absl::FunctionRef<void()> work) {
  DropBallast(*directory_);
  const auto repaired = std::make_shared<std::promise<void>>();
  const auto wake = [repaired](const absl::Status& /*logged*/) { repaired->set_value(); };
  if (queue_.Push({Entry::Kind::kRepair, wake}).ok()) repaired->get_future().wait();
  work();
  AddBallast(*directory_);
  return true;
}

void LocalLog::Close() {
  queue_.Close();
  if (thread_.joinable()) thread_.join();
}

absl::Status LocalLog::FinalCheckpoint() {
  return writable() ? writer_.StartSegment() : writer_.Repair();
}

void LocalLog::Run() {
  constexpr std::chrono::milliseconds kMarkerSyncInterval(250);
  auto next_marker_sync = std::chrono::steady_clock::now() + kMarkerSyncInterval;
  while (auto entries = queue_.TakeAll(writable() ? kMarkerSyncInterval : repair_interval_)) {
    // A group ends at a checkpoint, so that the new segment starts exactly at the snapshot.
    for (auto first = entries->begin(); first != entries->end();) {
      auto last = std::ranges::find(first, entries->end(), Entry::Kind::kCheckpoint, &Entry::kind);
      if (last != entries->end()) ++last;
      CommitGroup({std::exchange(first, last), last});
    }
    const auto now = std::chrono::steady_clock::now();
    if (writable() && now >= next_marker_sync) {
      SetDiskStatus(writer_.SyncMarker());
      next_marker_sync = now + kMarkerSyncInterval;
    }
    if (!writable()) {
      if (now >= next_repair_) SetDiskStatus(writer_.Repair());
    } else if (snapshots_->IsDue()) {
      Entry snapshot{Entry::Kind::kCheckpoint, [snapshots = snapshots_](const auto& logged) {
                       if (logged.ok()) snapshots->Start(nullptr);
                     }};
      CommitGroup({&snapshot, 1});
    }
    LetBatchesGather();
  }
}

// While the applier has plenty to do, a commit can wait, so that more batches share its sync. The
// limit is under half of what our clients keep in flight.
void LocalLog::LetBatchesGather() const {
  constexpr uint64_t kPlentyOfChanges = uint64_t{1} << 17;
  for (int pauses = 0; pauses < 25 && applier_->waiting_changes() > kPlentyOfChanges; ++pauses)
    std::this_thread::sleep_for(std::chrono::milliseconds(4));
}

void LocalLog::WriteBatches(std::span<const Entry> entries) {
  std::vector<std::string_view> requests;
  uint64_t bytes = 0;
  for (const Entry& entry : entries) {
    if (entry.kind == Entry::Kind::kBatch) requests.push_back(entry.request);
    bytes += entry.request.size();
  }
  if (!requests.empty() && writable()) {
    const auto start = std::chrono::steady_clock::now();
    const absl::StatusOr<uint64_t> written = writer_.Append(requests);
    SetDiskStatus(written.status());
    snapshots_->NoteLogged(written.value_or(0));
    if (written.ok()) observer_->OnLogged(bytes, std::chrono::steady_clock::now() - start);
  }
}

void LocalLog::CommitGroup(std::span<Entry> entries) {
  WriteBatches(entries);
  for (Entry& entry : entries) {
    if (entry.kind == Entry::Kind::kCheckpoint && writable()) {
      SetDiskStatus(writer_.StartSegment());
      if (writable()) snapshots_->NoteCheckpoint();
    }
    if (entry.kind == Entry::Kind::kRepair && !writable()) {
      writer_.ForgetRefusedBatches();
      SetDiskStatus(writer_.Repair());
    }
    const absl::Status logged =
        entry.kind == Entry::Kind::kTask ? absl::OkStatus() : CheckWritable();
    // The applier is closed after the log, so this cannot fail.
    applier_->Post(std::move(entry.task), logged, entry.changes).IgnoreError();
  }
}

void LocalLog::SetDiskStatus(const absl::Status& status) {
  const MutexLock lock(mutex_);
  if (!status.ok()) next_repair_ = std::chrono::steady_clock::now() + repair_interval_;
  if (status.ok() == refusal_.ok()) return;
  refusal_ = AsWriteRefusal(status);
  status.ok() ? spdlog::info("the data directory takes writes again")
              : spdlog::error("refusing writes: {}", MessageOf(status));
  on_writable_(status.ok());
}

}  // namespace twohop
