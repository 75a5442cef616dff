#include "server/kafka/topic.h"

#include <spdlog/spdlog.h>
#include <xxhash.h>

#include "common/status.h"
#include "server/write/batch_decoder.h"

namespace twohop {

Topic::Topic(TopicOptions options, const Graph& graph, Writer& writer, WriteObserver& observer,
             Progress& progress)
    : options_(std::move(options)),
      graph_(&graph),
      writer_(&writer),
      observer_(&observer),
      progress_(&progress),
      admission_(options_.admission),
      tickets_(graph) {}

absl::Status Topic::Start(const Cancelled& cancelled) {
  // A producer, so that a broker that makes topics on demand makes this one.
  TWOHOP_ASSIGN(KafkaClient client, KafkaClient::Open(options_.kafka, RD_KAFKA_PRODUCER));
  TWOHOP_ASSIGN(std::unique_ptr<TopicReader> reader, AwaitReader(client, cancelled));
  const std::string name = client.ClusterId() + "/" + options_.kafka.topic;
  graph_id_ = XXH3_64bits(name.data(), name.size());

  const auto fail = std::bind_front(&Topic::Fail, this);
  const auto partitions = static_cast<int>(AppliedOffsets().size());
  TWOHOP_ASSIGN(producer_, Producer::Start(options_.kafka, partitions, tickets_));
  follower_.emplace(
      Follower::Parts{&options_.kafka, writer_, producer_.get(), &tickets_, progress_, fail},
      std::move(reader));
  monitor_.emplace(std::move(client), *progress_, std::bind_front(&Topic::OnReading, this));
  spdlog::info("following the {} partitions of the topic {}", partitions, options_.kafka.topic);
  return CatchUp(cancelled);
}

absl::StatusOr<std::unique_ptr<TopicReader>> Topic::AwaitReader(const KafkaClient& client,
                                                                const Cancelled& cancelled) {
  // A topic that was made a moment ago may not show yet.
  constexpr int kTriesForAnAbsentTopic = 20;
  absl::Status last_complaint;
  for (int absent = 0; !cancelled(); std::this_thread::sleep_for(std::chrono::milliseconds(250))) {
    TopicPlace place = progress_->place();
    const absl::Status exists = client.CountPartitions().status();
    auto reader = exists.ok() ? TopicReader::Open(options_.kafka, place, options_.salvage) : exists;
    if (reader.ok()) progress_->MoveTo(place, 0);
    const bool may_pass =
        absl::IsUnavailable(reader.status()) ||
        (absl::IsFailedPrecondition(reader.status()) && ++absent < kTriesForAnAbsentTopic);
    if (!may_pass) return reader;
    if (reader.status() != last_complaint) spdlog::warn("{}; waiting", MessageOf(reader.status()));
    last_complaint = reader.status();
  }
  return absl::CancelledError("stopped while waiting for Kafka");
}

absl::Status Topic::CatchUp(const Cancelled& cancelled) const {
  for (;; std::this_thread::sleep_for(std::chrono::milliseconds(250))) {
    const absl::StatusOr<std::vector<int64_t>> ends = monitor_->AskForEnds();
    absl::Status status = ends.ok() ? AwaitOffsets(*ends, cancelled) : ends.status();
    TWOHOP_TRY(failure());
    // At the memory cap it serves what it has, and health says that it lags.
    if (absl::IsResourceExhausted(status)) return absl::OkStatus();
    if (!absl::IsUnavailable(status)) return status;
    if (cancelled()) return absl::CancelledError("stopped while waiting for Kafka");
  }
}

void Topic::Close() {
  if (producer_ != nullptr) producer_->Close();
  if (monitor_) monitor_->Stop();
  if (follower_) follower_->Stop();
}

absl::Status Topic::Submit(std::string request, Done done) {
  const auto start = std::chrono::steady_clock::now();
  TWOHOP_ASSIGN(const EdgeBatch batch, DecodeBatch(request, options_.max_batch_edges));
  TWOHOP_TRY(Obstacle());
  const Claim claim = ClaimOf(request.size(), batch, graph_->options());
  TWOHOP_TRY(admission_.Acquire(claim));
  auto finish = [this, claim, start,
                 done = std::move(done)](const absl::StatusOr<Acknowledgement>& result) {
    admission_.Release(claim);
    if (result.ok()) observer_->OnAcknowledged(std::chrono::steady_clock::now() - start);
    done(result);
  };
  absl::Status sent =
      producer_->Send(std::move(request), batch.size() != batch.insertions(), std::move(finish));
  if (!sent.ok()) admission_.Release(claim);
  return sent;
}

absl::StatusOr<Position> Topic::Settle(const Cancelled& cancelled) {
  TWOHOP_TRY(Obstacle());
  TWOHOP_ASSIGN(const std::vector<int64_t> ends, monitor_->AskForEnds());
  TWOHOP_TRY(AwaitOffsets(ends, cancelled));
  return writer_->Settle(cancelled);
}

absl::Status Topic::AwaitOffsets(const std::vector<int64_t>& offsets,
                                 const Cancelled& cancelled) const {
  while (progress_->LagBehind(offsets, std::chrono::milliseconds(20)) > 0) {
    TWOHOP_TRY(Obstacle());
    if (cancelled()) return absl::CancelledError("the call was cancelled");
  }
  return absl::OkStatus();
}

absl::Status Topic::failure() const {
  const std::lock_guard lock(mutex_);
  return failure_;
}

void Topic::OnReading(const Monitor::Reading& reading) {
  const bool reachable = reading.reached.ok();
  if (absl::IsDataLoss(reading.reached)) Fail(reading.reached);
  follower_->SetReachable(reachable);
  if (!reachable) producer_->GiveUp(absl::UnavailableError(reading.reached.message()));
  if (std::exchange(was_reachable_, reachable) != reachable) {
    reachable ? spdlog::info("Kafka answers again")
              : spdlog::error("refusing writes: {}", MessageOf(reading.reached));
  }
  options_.on_health(reachable && follower_->stall().ok() &&
                     reading.lag_seconds <= static_cast<double>(options_.kafka.max_lag_seconds));
}

void Topic::Fail(const absl::Status& status) {
  {
    const std::lock_guard lock(mutex_);
    if (!failure_.ok()) return;
    failure_ = status;
  }
  tickets_.FailAll(absl::UnavailableError(status.message()));
  options_.on_failure();
}

absl::Status Topic::Obstacle() const {
  absl::Status trouble = failure();
  trouble.Update(monitor_->last_reading().reached);
  return trouble.ok() ? follower_->stall() : absl::UnavailableError(trouble.message());
}

}  // namespace twohop
