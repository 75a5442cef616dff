#include "core/threads/team.h"

#include <chrono>

namespace twohop {

Team::Team(int size) : claimed_(size) {
  for (int task = 1; task < size; ++task) threads_.emplace_back([this, task] { Serve(task); });
}

Team::~Team() {
  stopping_ = true;
  Wake();
}

void Team::Run(Job job) {
  job_ = &job;
  unfinished_ = static_cast<int>(claimed_.size());
  const uint64_t phase = ++phase_;
  Wake();
  Work(0, phase);
  Await([this] { return unfinished_ == 0; });
  job_ = nullptr;
}

void Team::RunAlone(Job job) const {
  for (size_t task = 0; task < claimed_.size(); ++task) job(static_cast<int>(task));
}

void Team::Serve(int own_task) {
  for (uint64_t phase = 0;;) {
    Await([&] { return phase_ != phase || stopping_; });
    if (stopping_) return;
    phase = phase_;
    Work(own_task, phase);
  }
}

void Team::Work(int first_task, uint64_t phase) {
  for (size_t i = 0; i < claimed_.size(); ++i) {
    const size_t task = (first_task + i) % claimed_.size();
    // Fails for a thread that comes after its phase has ended, so it never sees another's job.
    uint64_t unclaimed = phase - 1;
    if (!claimed_[task].compare_exchange_strong(unclaimed, phase)) continue;
    (*job_)(static_cast<int>(task));
    if (--unfinished_ == 0) Wake();
  }
}

void Team::Await(absl::FunctionRef<bool()> ready) {
  const auto until = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
  while (!ready()) {
    if (std::chrono::steady_clock::now() > until) {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, ready);
      return;
    }
    std::this_thread::yield();
  }
}

void Team::Wake() {
  // Passing through the mutex ensures that no thread is between its last check and its sleep.
  mutex_.lock();
  mutex_.unlock();
  changed_.notify_all();
}

}  // namespace twohop
