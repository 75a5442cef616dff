// The memory and CPU time that a running child process has used so far.

#pragma once

#include <ctime>
#include <fstream>
#include <string>

#include <gtest/gtest.h>

#include "tests/support/process.h"

namespace twohop::bench {

inline double PeakBytesOf(const Process& process) {
  std::ifstream status("/proc/" + std::to_string(process.pid()) + "/status");
  double kibibytes = 0;
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  EXPECT_TRUE(status >> kibibytes);
  return kibibytes * 1024;
}

inline double CpuSecondsOf(const Process& process) {
  clockid_t clock = 0;
  timespec time{};
  EXPECT_TRUE(clock_getcpuclockid(process.pid(), &clock) == 0 && clock_gettime(clock, &time) == 0);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

}  // namespace twohop::bench
