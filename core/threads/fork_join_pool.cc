#include "core/threads/fork_join_pool.h"

#include <chrono>

namespace twohop {

ForkJoinPool::ForkJoinPool(int size) : claimed_(size) {
  for (int task = 1; task < size; ++task) threads_.emplace_back([this, task] { Serve(task); });
}

ForkJoinPool::~ForkJoinPool() {
  stopping_ = true;
  Wake();
}

void ForkJoinPool::Run(Job job) {
  job_ = &job;
  unfinished_ = static_cast<int>(claimed_.size());
  const uint64_t run = ++run_;
  Wake();
  Work(0, run);
  Await([this] { return unfinished_ == 0; });
  job_ = nullptr;
}

void ForkJoinPool::Serve(int own_task) {
  for (uint64_t run = 0;;) {
    Await([&] { return run_ != run || stopping_; });
    if (stopping_) return;
    run = run_;
    Work(own_task, run);
  }
}

void ForkJoinPool::Work(int first_task, uint64_t run) {
  for (size_t i = 0; i < claimed_.size(); ++i) {
    const size_t task = (first_task + i) % claimed_.size();
    // This fails for a thread that wakes after its run has ended, so it never sees a later job.
    uint64_t unclaimed = run - 1;
    if (!claimed_[task].compare_exchange_strong(unclaimed, run)) continue;
    (*job_)(static_cast<int>(task));
    if (--unfinished_ == 0) Wake();
  }
}

void ForkJoinPool::Await(absl::FunctionRef<bool()> ready) {
  const auto until = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
  while (!ready()) {
    if (std::chrono::steady_clock::now() > until) {
      MutexLock lock(sleep_mutex_);
      while (!ready()) lock.Wait(changed_);
      return;
    }
    std::this_thread::yield();
  }
}

void ForkJoinPool::Wake() {
  // Passing through the mutex ensures that no thread is between its last check and its sleep.
  sleep_mutex_.Lock();
  sleep_mutex_.Unlock();
  changed_.notify_all();
}

}  // namespace twohop
