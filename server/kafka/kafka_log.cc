#include "server/kafka/kafka_log.h"

#include <spdlog/spdlog.h>

#include "common/status.h"

namespace twohop {
namespace {

// Returns the code that tells a client whether to retry. A daemon that has lost its topic is about
// to stop, but another replica may serve.
absl::Status ForClient(const absl::Status& status) {
  if (status.ok() || absl::IsUnavailable(status) || absl::IsPermissionDenied(status)) return status;
  if (absl::IsDataLoss(status)) return absl::UnavailableError(status.message());
  return absl::FailedPreconditionError(status.message());
}

}  // namespace

absl::Status KafkaLog::CheckWritable() const {
  if (const absl::Status failed = failure(); !failed.ok())
    return absl::UnavailableError(failed.message());
  TWOHOP_TRY(ForClient(health().brokers));
  return consumer_->stall();
}

absl::Status KafkaLog::Append(std::string request, EdgeBatch batch, const BatchHeader& header,
                              AckCallback done) {
  KafkaHeaders headers = HeadersOf(header);
  if (header.window) {
    GroupSettings settings = GroupSettings::Of(applier_->graph(), options_.kafka.fields);
    settings.window = *header.window;
    headers.emplace_back(kSettingsHeader,
                         SettingsRecord{SettingsRecord::Kind::kChange, settings}.Encode());
  }
  if (HasNoChanges(batch)) request.clear();
  return producer_->Send(std::move(request), std::move(headers), std::move(done), header.observer);
}

absl::Status KafkaLog::PostAtEnd(Applier::Task task, const CancelCheck& cancelled) {
  TWOHOP_TRY(CheckWritable());
  TWOHOP_TRY(AwaitEnd(cancelled));
  return applier_->Post(std::move(task));
}

absl::Status KafkaLog::PostAtCheckpoint(Applier::Task task) {
  if (snapshots_ != nullptr) snapshots_->NoteCheckpoint();
  return applier_->Post(std::move(task));
}

void KafkaLog::Close() {
  if (producer_) producer_->Close();
  monitor_ = {};  // Stops the thread and joins it.
  if (consumer_) consumer_->Stop();
}

absl::Status KafkaLog::AwaitEnd(const CancelCheck& cancelled) const {
  const auto ends = inspector_.EndOffsets(limits_.partitions);
  return ends.ok() ? AwaitOffsets(*ends, cancelled) : ForClient(ends.status());
}

absl::Status KafkaLog::AwaitOffsets(const std::vector<int64_t>& offsets,
                                    const CancelCheck& cancelled) const {
  while (!progress_.WaitFor(offsets, std::chrono::milliseconds(20))) {
    TWOHOP_TRY(CheckWritable());
    if (cancelled()) return absl::CancelledError("the call was cancelled");
  }
  return absl::OkStatus();
}

KafkaLog::Health KafkaLog::health() const {
  const MutexLock lock(mutex_);
  return health_;
}

absl::Status KafkaLog::failure() const {
  const MutexLock lock(mutex_);
  return failure_;
}

void KafkaLog::Monitor(bool check_compaction) {
  const auto ends = inspector_.EndOffsets(limits_.partitions);
  const Health now{ends.status(), progress_.MeasureLag(ends)};
  MutexLock lock(mutex_);
  const bool changed = std::exchange(health_, now).brokers.code() != now.brokers.code();
  lock.Unlock();

  if (absl::IsDataLoss(now.brokers)) Fail(now.brokers);
  consumer_->SetReachable(ends.ok());
  if (!ends.ok()) producer_->Abort(ForClient(now.brokers));
  if (changed && ends.ok()) spdlog::info("Kafka answers again");
  if (changed && !ends.ok()) spdlog::error("refusing writes: {}", MessageOf(now.brokers));
  const absl::Status stall = consumer_->stall();
  if (!stall.ok()) producer_->acks().FailAll(stall);
  options_.on_health(ends.ok() && stall.ok() &&
                     now.lag.seconds <= static_cast<double>(options_.kafka.max_lag_seconds));
  if (check_compaction && ends.ok() && !changed) {
    if (const absl::Status status = inspector_.CheckNotCompacted(); absl::IsDataLoss(status))
      Fail(status);
  }
  // The hourly snapshot can fall due while no message arrives.
  if (snapshots_ != nullptr && snapshots_->IsDue())
    applier_->Post([this](const absl::Status& /*logged*/) { SnapshotIfDue(0); }).IgnoreError();
}

// Runs on the applier's thread, where the graph and `progress_` agree.
void KafkaLog::SnapshotIfDue(uint64_t applied_bytes) {
  if (snapshots_ == nullptr) return;
  snapshots_->NoteLogged(applied_bytes);
  if (!snapshots_->IsDue()) return;
  snapshots_->NoteCheckpoint();
  snapshots_->Start(nullptr);
}

void KafkaLog::Fail(const absl::Status& status) {
  MutexLock lock(mutex_);
  if (!failure_.ok()) return;
  failure_ = status;
  lock.Unlock();
  producer_->acks().FailAll(absl::UnavailableError(status.message()));
  options_.on_failure();
}

}  // namespace twohop
