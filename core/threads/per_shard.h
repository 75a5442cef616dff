#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "core/threads/fork_join_pool.h"

namespace twohop {

// One object for each shard, and the means to run a phase on all of them.
template <typename T>
class PerShard {
 public:
  // make(shard) returns a std::unique_ptr<T>. `pool` has a task for each shard, and outlives this.
  template <typename Make>
  PerShard(ForkJoinPool& pool, Make make) : pool_(&pool) {
    for (int shard = 0; shard < pool.size(); ++shard) objects_.push_back(make(shard));
  }

  // Calls phase(object) for every shard, and returns when all are done. With only a few `items` of
  // work the phase would end before another thread could wake, so it runs on the calling thread.
  void RunPhase(size_t items, absl::FunctionRef<void(T&)> phase) {
    constexpr size_t kItemsWorthThreads = 64;
    if (items >= kItemsWorthThreads) {
      pool_->Run([&](int shard) { phase(*objects_[shard]); });
    } else {
      for (const std::unique_ptr<T>& object : objects_) phase(*object);
    }
  }
  void RunPhase(absl::FunctionRef<void(T&)> phase) { RunPhase(SIZE_MAX, phase); }

  // Adds up count(object) over the shards.
  template <typename Count>
  uint64_t Sum(Count count) const {
    uint64_t sum = 0;
    for (int shard = 0; shard < size(); ++shard) sum += std::invoke(count, (*this)[shard]);
    return sum;
  }

  T& operator[](int shard) { return *objects_[shard]; }
  const T& operator[](int shard) const { return *objects_[shard]; }
  int size() const { return static_cast<int>(objects_.size()); }

 private:
  ForkJoinPool* pool_;
  std::vector<std::unique_ptr<T>> objects_;
};

}  // namespace twohop
