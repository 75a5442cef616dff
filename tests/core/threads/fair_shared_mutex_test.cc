#include "core/threads/fair_shared_mutex.h"

#include <array>
#include <atomic>
#include <latch>
#include <thread>

#include <gtest/gtest.h>

namespace twohop {
namespace {

TEST(FairSharedMutex, LetsReadersShareIt) {
  FairSharedMutex mutex;
  std::latch all_inside(3);
  std::atomic<int> finished = 0;
  const auto read = [&] {
    mutex.LockShared();
    all_inside.arrive_and_wait();
    mutex.UnlockShared();
    ++finished;
  };
  {
    const std::array readers = {std::jthread(read), std::jthread(read), std::jthread(read)};
  }
  EXPECT_EQ(finished, 3);
}

// Each reader keeps the lock busy, so a lock that favoured readers would never let the writer
// finish.
TEST(FairSharedMutex, KeepsBusyReadersOutOfAWriteAndDoesNotLetThemStarveIt) {
  FairSharedMutex mutex;
  std::atomic<bool> writing = false;
  std::atomic<int> reads = 0;
  std::atomic<int> overlaps = 0;
  const auto read = [&](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      mutex.LockShared();
      overlaps += writing ? 1 : 0;
      std::this_thread::yield();
      overlaps += writing ? 1 : 0;
      mutex.UnlockShared();
      ++reads;
    }
  };
  const std::array readers = {std::jthread(read), std::jthread(read), std::jthread(read)};
  for (int writes = 0; writes < 200 || reads < 200; ++writes) {
    const WriteLock lock(mutex);
    writing = true;
    std::this_thread::yield();
    writing = false;
  }
  EXPECT_EQ(overlaps, 0);
}

// The writer never rests, so a lock that favoured it would never let the reader finish.
TEST(WriteLock, LetsAWaitingReaderInEachTimeItYields) {
  FairSharedMutex mutex;
  int slices = 0;
  std::vector<int> seen;
  {
    std::jthread reader;
    WriteLock lock(mutex);
    reader = std::jthread([&] {
      for (int i = 0; i < 100; ++i) {
        mutex.LockShared();
        seen.push_back(slices);
        mutex.UnlockShared();
      }
    });
    for (++slices; seen.size() < 100; ++slices) lock.YieldToReaders();
  }
  ASSERT_EQ(seen.size(), 100);
  EXPECT_GE(seen.front(), 1);
  EXPECT_TRUE(std::ranges::is_sorted(seen));
}

TEST(WriteLock, ForgetsThatItDelayedAReaderFirstAsOftenAndThenAsLately) {
  FairSharedMutex mutex;
  std::jthread reader;
  WriteLock lock(mutex);
  EXPECT_FALSE(lock.DelaysReadersOften() || lock.HasDelayedReadersLately());
  reader = std::jthread([&](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      mutex.LockShared();
      mutex.UnlockShared();
    }
  });
  while (!lock.DelaysReadersOften()) lock.YieldToReaders();
  lock.AlongsideReaders([&] { reader = {}; });
  for (int i = 0; i < 100; ++i) lock.YieldToReaders();
  EXPECT_FALSE(lock.DelaysReadersOften());
  EXPECT_TRUE(lock.HasDelayedReadersLately());
  for (int i = 0; i < 3000; ++i) lock.YieldToReaders();
  EXPECT_FALSE(lock.HasDelayedReadersLately());
}

TEST(WriteLock, RunsWorkAlongsideReaders) {
  FairSharedMutex mutex;
  WriteLock lock(mutex);
  bool read = false;
  lock.AlongsideReaders([&] {
    std::jthread([&] {
      mutex.LockShared();
      read = true;
      mutex.UnlockShared();
    }).join();
  });
  EXPECT_TRUE(read);
}

}  // namespace
}  // namespace twohop
