#include "client/library/sender.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "common/backlog_header.h"
#include "common/sleep.h"
#include "common/status.h"

namespace twohop {
namespace {

// Enough batches in flight for the daemon to sync some while it applies others.
constexpr size_t kWindow = 32;
constexpr size_t kWindowBytes = size_t{12} << 20;

void AddTo(IngestTotals& totals, const v1::IngestResponse& response) {
  const v1::EdgeCounts& counts = response.counts();
  totals.inserted += counts.inserted();
  totals.duplicates += counts.duplicates();
  totals.self_loops += counts.self_loops();
  totals.deleted += counts.deleted();
  totals.missing += counts.missing();
  totals.deleted_vertices += counts.deleted_vertices();
  totals.missing_vertices += counts.missing_vertices();
  totals.edges_of_deleted_vertices += counts.edges_of_deleted_vertices();
  totals.late += counts.late();
  totals.expired += counts.expired();
  totals.ahead += counts.ahead();
  totals.tagged += counts.tagged();
  totals.untagged += counts.untagged();
  totals.unchanged_tags += counts.unchanged_tags();
  totals.sequence = response.header().sequence();
}

}  // namespace

Sender::Sender(std::shared_ptr<const Connection> connection, size_t replica,
               const v1::StatsResponse& stats, const IngestOptions& options)
    : connection_(std::move(connection)),
      options_(options),
      replica_(&connection_->replicas()[replica]),
      graph_id_(stats.graph_id()),
      thread_(std::bind_front(&Sender::Run, this)) {}

absl::Status Sender::Send(v1::IngestRequest request) {
  const size_t bytes = request.ByteSizeLong();
  MutexLock lock(mutex_);
  while ((unacknowledged_.size() >= kWindow || unacknowledged_bytes_ >= kWindowBytes) &&
         status_.ok())
    lock.Wait(changed_);
  if (!status_.ok()) return status_;
  if (finishing_) return absl::FailedPreconditionError("the ingester has finished");
  unacknowledged_.push_back(std::move(request));
  unacknowledged_bytes_ += bytes;
  changed_.notify_all();
  return absl::OkStatus();
}

absl::Status Sender::Finish() {
  MutexLock lock(mutex_);
  finishing_ = true;
  lock.Unlock();
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
  return status();
}

absl::Status Sender::Settle() {
  const auto give_up = std::chrono::steady_clock::now() + connection_->options().retry_for;
  while (true) {
    v1::SettleResponse response;
    absl::Status status = connection_->Call(v1::SettleRequest(), response);
    if (status.ok()) status = CheckNothingLost();
    if (!IsWorthRetrying(status)) return status;
    TWOHOP_TRY(AwaitDaemon(status, give_up));
  }
}

absl::Status Sender::status() const {
  const MutexLock lock(mutex_);
  return status_;
}

IngestTotals Sender::totals() const {
  const MutexLock lock(mutex_);
  return totals_;
}

void Sender::Run(const std::stop_token& stop) {
  stop_ = stop;
  absl::Status status = RunStream();
  std::chrono::steady_clock::time_point give_up;
  // The time allowed for retries starts again whenever a batch has been acknowledged.
  for (uint64_t stuck_at = UINT64_MAX; IsWorthRetrying(status); status = RunStream()) {
    if (const uint64_t sequence = totals().sequence;
        std::exchange(stuck_at, sequence) != sequence) {
      give_up = std::chrono::steady_clock::now() + connection_->options().retry_for;
      backoff_ = {};
    }
    status = AwaitDaemon(status, give_up);
    if (!status.ok()) break;
  }
  const MutexLock lock(mutex_);
  status_ = status;
  changed_.notify_all();
}

absl::Status Sender::RunStream() {
  const auto context = connection_->NewContext({});
  if (options_.backlog_edges > 0)
    context->AddMetadata(kBacklogHeader, std::to_string(options_.backlog_edges));
  const std::stop_callback cancel(stop_, [&] {
    context->TryCancel();
    const MutexLock lock(mutex_);
    changed_.notify_all();
  });
  const Connection::Replica& replica = *replica_;
  const std::unique_ptr<Stream> stream = replica.stub->Ingest(context.get());
  Exchange(*stream);
  absl::Status status = replica.Explain(stream->Finish());
  if (IsWorthRetrying(status)) connection_->MoveOnFrom(replica);

  const MutexLock lock(mutex_);
  // How the stream ended does not matter once every batch is safe.
  if (finishing_ && unacknowledged_.empty()) return absl::OkStatus();
  if (!status.ok()) return status;
  return absl::InternalError("the daemon ended the stream without acknowledging every batch");
}

void Sender::Exchange(Stream& stream) {
  MutexLock lock(mutex_);
  bool writable = true;
  for (size_t written = 0;;) {
    while (unacknowledged_.empty() && !finishing_ && !stop_.stop_requested()) lock.Wait(changed_);
    if (writable && written < unacknowledged_.size()) {
      // Only this thread removes from the deque, and adding to it moves nothing.
      const v1::IngestRequest& request = unacknowledged_[written++];
      lock.Unlock();
      writable = stream.Write(request);
      lock.Lock();
      continue;
    }
    lock.Unlock();
    if (written == 0) stream.WritesDone();
    v1::IngestResponse response;
    if (!stream.Read(&response) || written == 0) return;
    lock.Lock();
    --written;
    unacknowledged_bytes_ -= unacknowledged_.front().ByteSizeLong();
    unacknowledged_.pop_front();
    AddTo(totals_, response);
    changed_.notify_all();
  }
}

absl::Status Sender::AwaitDaemon(absl::Status failure,
                                 std::chrono::steady_clock::time_point give_up) {
  while (std::chrono::steady_clock::now() < give_up) {
    if (!SleepUnlessStopped(stop_, backoff_.NextPause())) break;
    absl::Status status = CheckNothingLost();
    if (!IsWorthRetrying(status)) return status;
    failure = status;
  }
  return failure;
}

absl::Status Sender::CheckNothingLost() {
  v1::StatsResponse stats;
  TWOHOP_TRY(connection_->OnAny([&](const Connection::Replica& replica) {
    const absl::Status status =
        connection_->CallOn(replica, v1::StatsRequest(), stats, std::chrono::seconds(5));
    replica_ = &replica;
    return absl::IsDeadlineExceeded(status) ? absl::UnavailableError(status.message()) : status;
  }));
  const IngestTotals done = totals();
  const bool same_graph = std::exchange(graph_id_, stats.graph_id()) == stats.graph_id();
  // A Kafka replica may be behind another's acknowledgements, but the topic still holds them.
  const bool may_trail = !stats.settings().kafka_topic().empty();
  if (done.sequence == 0 ||
      (same_graph && (may_trail || stats.header().sequence() >= done.sequence))) {
    return absl::OkStatus();
  }
  return absl::DataLossError(fmt::format(
      "the daemon came back without the {} changes that it had acknowledged; send them all again",
      done.acknowledged()));
}

}  // namespace twohop
