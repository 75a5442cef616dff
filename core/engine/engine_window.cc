// The methods of Engine that only a window needs.

#include "core/engine/engine.h"

namespace twohop {

void Engine::ChangeWindow(const Window& window, int64_t now) {
  timeline_.set_window(window);
  if (store_.timed() == (window.seconds > 0)) return;
  inserter_.KeepTimes(window.seconds > 0 ? std::optional(now) : std::nullopt);
  timeline_.Reset(store_.timed() && store_.VertexCount() > 0 ? now : 0, 0);
}

// The analysis does not know that the two functions run under the caller's lock.
void Engine::ApplyInWindow(const EdgeBatch& batch, bool loading, WriteLock& lock) {
  timeline_.Follow(
      batch,
      [&](int64_t horizon) ABSL_NO_THREAD_SAFETY_ANALYSIS {
        const uint64_t expired = deleter_.Expire(horizon, lock);
        if (expired > 0 && !loading && builder_.unbuilt() == 0) ranker_.AfterChanges(expired, lock);
      },
      [&](const EdgeBatch& part)
          ABSL_NO_THREAD_SAFETY_ANALYSIS { ApplyRounds(part, loading, lock); });
}

void Engine::RestoreWindow(const WindowState& state) {
  const MutexLock change(change_mutex_);
  WriteLock lock(graph_mutex_);
  deleter_.Expire(state.horizon, lock);
  timeline_.Reset(state.clock, state.horizon);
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
