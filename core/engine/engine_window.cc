// The methods of Engine that only a window needs.

#include "core/engine/engine.h"

namespace twohop {

// An empty graph starts an event clock afresh. Otherwise, history that came too late for a wall
// clock would be too late for it too. A graph partition cannot tell whether the whole graph is
// empty.
void Engine::ChangeWindow(const Window& window, const Stamp& stamp) {
  const bool is_empty = store_.VertexCount() == 0 && store_.partition().is_whole();
  if (is_empty && window.clock == Window::Clock::kEvent) timeline_.Reset({});
  timeline_.set_window(window);
  if (store_.timed() == (window.seconds > 0)) return;
  const int64_t now = std::max<int64_t>(stamp.arrival, 0);
  inserter_.KeepTimes(window.seconds > 0 ? std::optional(now) : std::nullopt);
  timeline_.Reset({.clock = store_.timed() && !is_empty ? now : 0});
}

// The analysis does not know that the two functions run under the caller's lock.
void Engine::ApplyInWindow(const EdgeBatch& batch, const Stamp& stamp, bool loading,
                           absl::FunctionRef<void(const EdgeBatch&)> apply, WriteLock& lock) {
  const auto expire = [&](int64_t horizon) ABSL_NO_THREAD_SAFETY_ANALYSIS {
    const uint64_t expired = deleter_.Expire(horizon, lock);
    if (expired > 0 && !loading && builder_.unbuilt() == 0) ranker_.AfterChanges(expired, lock);
  };
  const auto redate = [&](int64_t after, int64_t time) ABSL_NO_THREAD_SAFETY_ANALYSIS {
    pool_.Run([&](int shard) ABSL_NO_THREAD_SAFETY_ANALYSIS {
      store_.shard(shard).times.Redate(after, time);
    });
  };
  timeline_.Follow(batch, stamp, {apply, expire, redate});
}

void Engine::RestoreWindow(const WindowState& state) {
  const MutexLock change(change_mutex_);
  WriteLock lock(graph_mutex_);
  deleter_.Expire(state.horizon, lock);
  timeline_.Reset(state);
  ranker_.CheckFalls();
  PublishWindow();
}

void Engine::PublishWindow() {
  const MutexLock lock(window_mutex_);
  last_window_ = timeline_.state();
}

WindowState Engine::window() const {
  const MutexLock lock(window_mutex_);
  return last_window_;
}

}  // namespace twohop
