#include "server/write/applier.h"

namespace twohop {

Applier::Applier(Graph& graph, bool idle_settle)
    : graph_(&graph), thread_(&Applier::Run, this, idle_settle) {}

Applier::Task Applier::TaskFor(EdgeBatch batch, uint64_t steps, AckCallback done) const {
  return [this, steps, batch = std::move(batch), done = std::move(done)](const auto& logged) {
    const absl::StatusOr<EdgeCounts> counts = logged.ok() ? graph_->Apply(batch, steps) : logged;
    counts.ok() ? done(Acknowledgement{graph_->position(), *counts}) : done(counts.status());
  };
}

absl::Status Applier::Post(Task task, absl::Status logged) {
  return queue_.Push({std::move(task), std::move(logged)});
}

void Applier::Close() {
  queue_.Close();
  if (thread_.joinable()) thread_.join();
}

void Applier::Run(bool idle_settle) {
  using std::chrono::milliseconds;
  constexpr milliseconds kIdleAfter(20);  // Longer than the gap between a busy client's batches.
  milliseconds timeout = kIdleAfter;
  while (auto tasks = queue_.TakeAll(timeout)) {
    // Each task is destroyed as soon as it has run, which frees its batch.
    for (auto& [task, logged] : *tasks) std::exchange(task, nullptr)(logged);
    timeout = kIdleAfter;
    if (tasks->empty()) timeout = milliseconds(idle_settle && !graph_->SettleSome() ? 0 : 60'000);
  }
}

}  // namespace twohop
