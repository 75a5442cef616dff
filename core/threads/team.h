#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <thread>
#include <vector>

#include <absl/functional/function_ref.h>

namespace twohop {

// Runs one phase of a batch on every shard at once. Each thread prefers the same shard every time,
// to keep its caches warm, and takes over those whose threads have not got a core yet.
class Team {
 public:
  using Job = absl::FunctionRef<void(int)>;

  // Starts `size - 1` threads. The caller of Run is the remaining one.
  explicit Team(int size);
  ~Team();

  // Calls job(0) to job(size - 1), and returns when all have returned. One caller at a time.
  void Run(Job job);
  // The same on the calling thread, for work too small to be worth waking the others.
  void RunAlone(Job job) const;

 private:
  void Serve(int own_task);
  void Work(int first_task, uint64_t phase);
  // Spins briefly, since the next phase is usually microseconds away, and then sleeps.
  void Await(absl::FunctionRef<bool()> ready);
  void Wake();

  const Job* job_ = nullptr;
  std::atomic<uint64_t> phase_ = 0;
  std::vector<std::atomic<uint64_t>> claimed_;  // The last phase in which each task was taken.
  std::atomic<int> unfinished_ = 0;
  std::atomic<bool> stopping_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::jthread> threads_;
};

}  // namespace twohop
