#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <thread>
#include <vector>

#include <absl/functional/function_ref.h>

#include "common/mutex.h"

namespace twohop {

// Runs a fixed number of tasks in parallel and waits for them all, many thousand times a second.
//
// Each thread prefers the same task every time, which keeps that task's data in its caches. It then
// steals the tasks of threads that have not been given a core yet.
class ForkJoinPool {
 public:
  using Job = absl::FunctionRef<void(int)>;

  // Starts `size - 1` threads. The caller of Run is the remaining one.
  explicit ForkJoinPool(int size);
  ~ForkJoinPool();

  // Calls job(0) to job(size - 1), and returns when all have returned. The calls see everything
  // that the caller wrote before, and the caller sees what they wrote. One caller at a time.
  void Run(Job job);

  int size() const { return static_cast<int>(claimed_.size()); }

 private:
  void Serve(int own_task);
  void Work(int first_task, uint64_t run);
  // Spins briefly, since the next run is usually microseconds away, and then sleeps.
  void Await(absl::FunctionRef<bool()> ready);
  void Wake();

  const Job* job_ = nullptr;       // Written before `run_` advances, and read only after that.
  std::atomic<uint64_t> run_ = 0;  // Counts the calls of Run.
  std::vector<std::atomic<uint64_t>> claimed_;  // The last run in which each task was taken.
  std::atomic<int> unfinished_ = 0;
  std::atomic<bool> stopping_ = false;
  Mutex sleep_mutex_;  // Guards no field. It only keeps a wake-up from being lost.
  std::condition_variable changed_;
  std::vector<std::jthread> threads_;
};

}  // namespace twohop
