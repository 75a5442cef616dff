#include "client/library/watcher.h"

namespace twohop {

Watcher::Watcher(const Connection& connection, v1::WatchRequest request)
    : connection_(&connection), request_(std::move(request)), thread_([this] { Run(); }) {}

Watcher::~Watcher() {
  const MutexLock lock(mutex_);
  abandoned_ = true;
  if (context_ != nullptr) context_->TryCancel();
  changed_.notify_all();
}

absl::StatusOr<v1::WatchResponse> Watcher::TakeNewest() {
  MutexLock lock(mutex_);
  while (!newest_ && status_.ok()) lock.Wait(changed_);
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
    MutexLock lock(mutex_);
    if (IsWorthRetrying(status) && now < give_up) {
      while (!abandoned_ && lock.WaitUntil(changed_, now + kPause)) continue;
      if (!abandoned_) continue;
    }
    status_ = status.ok() ? absl::InternalError("the daemon ended the watch") : status;
    changed_.notify_all();
    return;
  }
}

absl::Status Watcher::RunStream(const Connection::Replica& replica, uint64_t& received) {
  MutexLock lock(mutex_);
  if (abandoned_) return absl::AbortedError("the watch was abandoned");
  context_ = connection_->NewContext({});
  grpc::ClientContext* context = context_.get();
  lock.Unlock();
  const auto stream = replica.stub->Watch(context, request_);
  for (v1::WatchResponse response; stream->Read(&response); ++received) {
    const MutexLock hold(mutex_);
    newest_ = response;
    changed_.notify_all();
  }
  return replica.Explain(stream->Finish());
}

}  // namespace twohop
