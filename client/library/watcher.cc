#include "client/library/watcher.h"

namespace twohop {

Watcher::Watcher(const Connection& connection, v1::WatchRequest request)
    : connection_(&connection), request_(std::move(request)), thread_([this] { Run(); }) {}

Watcher::~Watcher() {
  const std::lock_guard lock(mutex_);
  abandoned_ = true;
  if (context_ != nullptr) context_->TryCancel();
  changed_.notify_all();
}

absl::StatusOr<v1::WatchResponse> Watcher::TakeNewest() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return newest_ || !status_.ok(); });
  if (!newest_) return status_;
  return *std::exchange(newest_, std::nullopt);
}

void Watcher::Run() {
  constexpr std::chrono::milliseconds kPause(200);
  for (std::chrono::steady_clock::time_point give_up;;) {
    uint64_t received = 0;
    const absl::Status status = connection_->OnAny(
        [&](const Connection::Replica& replica) { return RunStream(replica, received); });
    const auto now = std::chrono::steady_clock::now();
    if (received > 0) give_up = now + connection_->options().retry_for;
    std::unique_lock lock(mutex_);
    if (IsWorthRetrying(status) && now < give_up &&
        !changed_.wait_for(lock, kPause, [this] { return abandoned_; })) {
      continue;
    }
    status_ = status.ok() ? absl::InternalError("the daemon ended the watch") : status;
    changed_.notify_all();
    return;
  }
}

absl::Status Watcher::RunStream(const Connection::Replica& replica, uint64_t& received) {
  std::unique_lock lock(mutex_);
  if (abandoned_) return absl::AbortedError("the watch was abandoned");
  context_ = connection_->NewContext({});
  lock.unlock();
  const auto stream = replica.stub->Watch(context_.get(), request_);
  for (v1::WatchResponse response; stream->Read(&response); ++received) {
    const std::lock_guard hold(mutex_);
    newest_ = response;
    changed_.notify_all();
  }
  return replica.Explain(stream->Finish());
}

}  // namespace twohop
