#include <optional>
#include <thread>

#include "client/library/connection.h"
#include "common/mutex.h"
#include "common/ranking_changes.h"
#include "common/sleep.h"
#include "common/status.h"

namespace twohop {
namespace {

// The thread behind Client::Watch. It reads as fast as rankings come and keeps only the newest, so
// old ones do not pile up in gRPC's buffers. After its first ranking, it reopens a broken stream.
class Watcher {
 public:
  // `connection` must outlive the watcher. Destroying the watcher cancels its stream.
  Watcher(const Connection& connection, v1::WatchRequest request)
      : connection_(&connection),
        request_(std::move(request)),
        thread_(std::bind_front(&Watcher::Run, this)) {}

  // Waits for a ranking that has not been taken yet.
  absl::StatusOr<v1::WatchResponse> TakeNewest() {
    MutexLock lock(mutex_);
    while (!newest_ && status_.ok()) lock.Wait(changed_);
    if (!newest_) return status_;
    return *std::exchange(newest_, std::nullopt);
  }

 private:
  void Run(const std::stop_token& stop) {
    constexpr std::chrono::milliseconds kPause(200);
    for (std::chrono::steady_clock::time_point give_up;;) {
      uint64_t received = 0;
      const absl::Status status = connection_->OnAny(
          [&](const Connection::Replica& replica) { return RunStream(replica, stop, received); });
      const auto now = std::chrono::steady_clock::now();
      if (received > 0) give_up = now + connection_->options().retry_for;
      if (IsWorthRetrying(status) && now < give_up && SleepUnlessStopped(stop, kPause)) continue;
      const MutexLock lock(mutex_);
      status_ = status.ok() ? absl::InternalError("the daemon ended the watch") : status;
      changed_.notify_all();
      return;
    }
  }

  // Reads one stream to its end, and adds the number of its rankings to `received`.
  absl::Status RunStream(const Connection::Replica& replica, const std::stop_token& stop,
                         uint64_t& received) {
    const auto context = connection_->NewContext({});
    const std::stop_callback cancel(stop, [&] { context->TryCancel(); });
    const auto stream = replica.stub->Watch(context.get(), request_);
    for (v1::WatchResponse response; stream->Read(&response); ++received) {
      const MutexLock lock(mutex_);
      newest_ = response;
      changed_.notify_all();
    }
    return replica.Explain(stream->Finish());
  }

  const Connection* connection_;
  const v1::WatchRequest request_;

  Mutex mutex_;
  std::condition_variable changed_;
  std::optional<v1::WatchResponse> newest_ ABSL_GUARDED_BY(mutex_);
  absl::Status status_ ABSL_GUARDED_BY(mutex_);
  std::jthread thread_;
};

}  // namespace

absl::Status Client::Watch(const v1::WatchRequest& request,
                           const std::function<bool(const v1::WatchResponse&)>& visit) const {
  Watcher watcher(*connection_, request);
  for (v1::WatchResponse seen;;) {
    TWOHOP_ASSIGN(v1::WatchResponse newest, watcher.TakeNewest());
    if (!NoteChanges(seen, newest) && seen.has_header()) continue;
    if (!visit(newest)) return absl::OkStatus();
    seen = std::move(newest);
  }
}

}  // namespace twohop
