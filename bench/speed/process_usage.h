// The memory and CPU time that a running child process has used so far.

#pragma once

#include <ctime>

#include <gtest/gtest.h>

#include "tests/support/process.h"

namespace twohop::bench {

inline double PeakBytesOf(const Process& process) {
  return static_cast<double>(process.PeakBytes());
}

inline double CpuSecondsOf(const Process& process) {
  clockid_t clock = 0;
  timespec time{};
  EXPECT_TRUE(clock_getcpuclockid(process.pid(), &clock) == 0 && clock_gettime(clock, &time) == 0);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

}  // namespace twohop::bench
