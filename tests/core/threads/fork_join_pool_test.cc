#include "core/threads/fork_join_pool.h"

#include <latch>
#include <set>

#include <gmock/gmock.h>

#include "core/threads/per_shard.h"

namespace twohop {
namespace {

TEST(ForkJoinPool, RunsEachTaskOnceAndShowsItsWritesToTheNextRun) {
  for (const int size : {1, 2, 7}) {
    ForkJoinPool pool(size);
    std::vector<int> before(size);
    std::vector<int> after(size);
    for (int run = 1; run <= 2000; ++run) {
      pool.Run([&](int task) { after[task] = before[(task + 1) % size] + 1; });
      ASSERT_THAT(after, testing::Each(run)) << size;
      before = after;
    }
    std::vector<std::atomic<int>> calls(size);
    for (int run = 0; run < 2000; ++run) pool.Run([&](int task) { ++calls[task]; });
    for (const std::atomic<int>& count : calls) EXPECT_EQ(count, 2000) << size;
  }
}

TEST(ForkJoinPool, WakesThreadsThatHaveGoneToSleepAndRunsTasksAtTheSameTime) {
  ForkJoinPool pool(3);
  for (int run = 0; run < 5; ++run) {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    std::latch all_running(3);
    std::vector<std::thread::id> threads(3);
    pool.Run([&](int task) {
      threads[task] = std::this_thread::get_id();
      all_running.arrive_and_wait();
    });
    EXPECT_EQ(std::set(threads.begin(), threads.end()).size(), 3);
  }
}

TEST(PerShard, RunsASmallPhaseOnTheCallingThread) {
  ForkJoinPool pool(3);
  PerShard<int> shards(pool, [](int shard) { return std::make_unique<int>(shard); });
  const std::thread::id caller = std::this_thread::get_id();
  shards.RunPhase(1, [&](int& value) { value += std::this_thread::get_id() == caller ? 10 : 0; });
  EXPECT_EQ(shards.Sum([](int value) { return value; }), 33);
}

}  // namespace
}  // namespace twohop
