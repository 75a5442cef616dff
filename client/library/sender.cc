#include "client/library/sender.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace twohop {
namespace {

// Enough batches in flight for the daemon to sync some while it applies others.
constexpr size_t kWindow = 16;

// CANCELLED is how a daemon that stops, or needs the slot, ends a stream.
bool IsWorthRetrying(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsCancelled(status);
}

}  // namespace

Sender::Sender(std::shared_ptr<const Connection> connection, const v1::StatsResponse& stats)
    : connection_(std::move(connection)), graph_id_(stats.graph_id()), thread_([this] { Run(); }) {}

Sender::~Sender() {
  {
    const std::lock_guard lock(mutex_);
    abandoned_ = true;
    if (context_ != nullptr) context_->TryCancel();
  }
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
}

absl::Status Sender::Send(v1::IngestRequest request) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return unacknowledged_.size() < kWindow || !status_.ok(); });
  if (!status_.ok()) return status_;
  if (finishing_) return absl::FailedPreconditionError("the ingester has finished");
  unacknowledged_.push_back(std::move(request));
  changed_.notify_all();
  return absl::OkStatus();
}

absl::Status Sender::Finish() {
  {
    const std::lock_guard lock(mutex_);
    finishing_ = true;
  }
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
  return status();
}

absl::Status Sender::status() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

IngestTotals Sender::totals() const {
  const std::lock_guard lock(mutex_);
  return totals_;
}

void Sender::Run() {
  absl::Status status = RunStream();
  std::chrono::steady_clock::time_point give_up;
  for (uint64_t stuck_at = UINT64_MAX; IsWorthRetrying(status); status = RunStream()) {
    if (const uint64_t sequence = totals().sequence;
        std::exchange(stuck_at, sequence) != sequence) {
      give_up = std::chrono::steady_clock::now() + connection_->options().retry_for;
    }
    status = AwaitDaemon(status, give_up);
    if (!status.ok()) break;
  }
  const std::lock_guard lock(mutex_);
  status_ = status;
  changed_.notify_all();
}

absl::Status Sender::RunStream() {
  std::unique_lock lock(mutex_);
  if (abandoned_) return absl::AbortedError("the ingester was abandoned");
  context_ = connection_->NewContext({});
  lock.unlock();

  const std::unique_ptr<Stream> stream = connection_->stub().Ingest(context_.get());
  Exchange(*stream);
  absl::Status status = connection_->Explain(stream->Finish());

  lock.lock();
  // How the stream ended does not matter once every batch is safe.
  if (finishing_ && unacknowledged_.empty()) return absl::OkStatus();
  if (!status.ok()) return status;
  return absl::InternalError("the daemon ended the stream without acknowledging every batch");
}

void Sender::Exchange(Stream& stream) {
  std::unique_lock lock(mutex_);
  bool writable = true;
  for (size_t written = 0;;) {
    changed_.wait(lock, [this] { return !unacknowledged_.empty() || finishing_ || abandoned_; });
    if (writable && written < unacknowledged_.size()) {
      // Only this thread removes from the deque, and adding to it moves nothing.
      const v1::IngestRequest& request = unacknowledged_[written++];
      lock.unlock();
      writable = stream.Write(request);
      lock.lock();
      continue;
    }
    lock.unlock();
    if (written == 0) stream.WritesDone();
    v1::IngestResponse response;
    if (!stream.Read(&response) || written == 0) return;
    lock.lock();
    --written;
    unacknowledged_.pop_front();
    totals_.inserted += response.counts().inserted();
    totals_.duplicates += response.counts().duplicates();
    totals_.self_loops += response.counts().self_loops();
    totals_.sequence = response.header().sequence();
    changed_.notify_all();
  }
}

absl::Status Sender::AwaitDaemon(absl::Status failure,
                                 std::chrono::steady_clock::time_point give_up) {
  for (std::chrono::milliseconds pause(20); std::chrono::steady_clock::now() < give_up;
       pause = std::min(2 * pause, std::chrono::milliseconds(500))) {
    if (std::unique_lock lock(mutex_);
        changed_.wait_for(lock, pause, [this] { return abandoned_; })) {
      break;
    }
    v1::StatsResponse stats;
    absl::Status status = connection_->Explain(connection_->stub().Stats(
        connection_->NewContext(std::chrono::seconds(5)).get(), {}, &stats));
    if (status.ok()) return CheckNothingLost(stats);
    if (!IsWorthRetrying(status) && !absl::IsDeadlineExceeded(status)) return status;
    failure = status;
  }
  return failure;
}

absl::Status Sender::CheckNothingLost(const v1::StatsResponse& stats) {
  const IngestTotals done = totals();
  const bool same_graph = std::exchange(graph_id_, stats.graph_id()) == stats.graph_id();
  if (done.sequence == 0 || (same_graph && stats.header().sequence() >= done.sequence)) {
    return absl::OkStatus();
  }
  return absl::DataLossError(fmt::format(
      "the daemon came back without the {} edges that it had acknowledged; send them all again",
      done.acknowledged()));
}

}  // namespace twohop
