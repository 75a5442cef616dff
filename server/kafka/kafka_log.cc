#include "server/kafka/kafka_log.h"

#include <spdlog/spdlog.h>
#include <xxhash.h>

#include "common/sleep.h"
#include "common/status.h"

namespace twohop {
namespace {

constexpr std::chrono::milliseconds kStartRetryInterval(250);

// Asks the brokers for each topic partition's end. Fails as DataLoss if their number has changed.
absl::StatusOr<std::vector<int64_t>> EndOffsets(const KafkaClient& client, size_t partitions) {
  const absl::StatusOr<int> count = client.CountPartitions();
  if (!count.ok()) return absl::UnavailableError(count.status().message());
  std::vector<int64_t> ends(partitions);
  if (*count != std::ssize(ends)) return PartitionsChanged(partitions, *count);
  for (int i = 0; i < *count; ++i) {
    TWOHOP_ASSIGN(const KafkaClient::Bounds bounds, client.BoundsOf(i));
    ends[i] = bounds.end;
  }
  return ends;
}

}  // namespace

absl::Status KafkaLog::Start(std::string_view saved_position, const CancelCheck& cancelled) {
  if (!saved_position.empty()) {
    TWOHOP_ASSIGN(TopicPosition saved, TopicPosition::Decode(saved_position));
    progress_.MoveTo(std::move(saved));
  }
  // This client is a producer, because brokers create a topic on demand only for producers.
  TWOHOP_ASSIGN(client_, KafkaClient::Open(options_.kafka, RD_KAFKA_PRODUCER));
  TWOHOP_ASSIGN(std::unique_ptr<TopicReader> reader, AwaitReader(cancelled));
  const std::string name = client_.ClusterId() + "/" + options_.kafka.topic;
  graph_id_ = XXH3_64bits(name.data(), name.size());

  const auto partitions = static_cast<int>(position().partitions.size());
  TWOHOP_TRY(producer_.emplace(options_.kafka, partitions).Start());
  consumer_.emplace(Consumer::Parts{&options_.kafka, applier_, &*producer_, &progress_,
                                    std::bind_front(&KafkaLog::SnapshotIfDue, this),
                                    std::bind_front(&KafkaLog::Fail, this)},
                    options_.admission, std::move(reader));
  monitor_ = std::jthread([this](const std::stop_token& stop) {
    while (SleepUnlessStopped(stop, std::chrono::milliseconds(500))) Monitor();
  });
  spdlog::info("following the {} partitions of the topic {}", partitions, options_.kafka.topic);

  for (;; std::this_thread::sleep_for(kStartRetryInterval)) {
    absl::Status status = AwaitEnd(cancelled);
    TWOHOP_TRY(failure());
    // At the memory limit the daemon serves what it has, and its health shows that it lags.
    if (absl::IsResourceExhausted(status)) return absl::OkStatus();
    if (!absl::IsUnavailable(status)) return status;
    if (cancelled()) return absl::CancelledError("stopped while waiting for Kafka");
  }
}

absl::StatusOr<std::unique_ptr<TopicReader>> KafkaLog::AwaitReader(const CancelCheck& cancelled) {
  const auto open = [this]() -> absl::StatusOr<std::unique_ptr<TopicReader>> {
    TWOHOP_ASSIGN(const int partitions, client_.CountPartitions());
    TopicPosition start = position();
    TWOHOP_TRY(start.MatchTopic(options_.kafka.topic, partitions, options_.salvage));
    TWOHOP_ASSIGN(auto reader, TopicReader::Open(options_.kafka, start, options_.salvage));
    progress_.MoveTo(std::move(start));
    return reader;
  };
  // A topic that was created a moment ago may not be visible yet.
  constexpr int kTriesForAnAbsentTopic = 20;
  absl::Status logged;
  for (int absent = 0; !cancelled(); std::this_thread::sleep_for(kStartRetryInterval)) {
    auto reader = open();
    const absl::Status status = reader.status();
    const bool retry = absl::IsUnavailable(status) ||
                       (absl::IsFailedPrecondition(status) && ++absent < kTriesForAnAbsentTopic);
    if (!retry) return reader;
    if (std::exchange(logged, status) != status) spdlog::warn("{}; waiting", MessageOf(status));
  }
  return absl::CancelledError("stopped while waiting for Kafka");
}

absl::Status KafkaLog::CheckWritable() const {
  absl::Status trouble = failure();
  trouble.Update(health().brokers);
  return trouble.ok() ? consumer_->stall() : absl::UnavailableError(trouble.message());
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
  TWOHOP_ASSIGN(const auto ends, EndOffsets(client_, position().partitions.size()));
  return AwaitOffsets(ends, cancelled);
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

void KafkaLog::Monitor() {
  const auto ends = EndOffsets(client_, position().partitions.size());
  const Health now{ends.status(), progress_.MeasureLag(ends)};
  MutexLock lock(mutex_);
  const bool changed = std::exchange(health_, now).brokers.ok() != ends.ok();
  lock.Unlock();

  if (absl::IsDataLoss(now.brokers)) Fail(now.brokers);
  consumer_->SetReachable(ends.ok());
  if (!ends.ok()) producer_->Abort(absl::UnavailableError(now.brokers.message()));
  if (changed && ends.ok()) spdlog::info("Kafka answers again");
  if (changed && !ends.ok()) spdlog::error("refusing writes: {}", MessageOf(now.brokers));
  options_.on_health(ends.ok() && consumer_->stall().ok() &&
                     now.lag.seconds <= static_cast<double>(options_.kafka.max_lag_seconds));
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
