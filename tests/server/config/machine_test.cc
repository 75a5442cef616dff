#include "server/config/machine.h"

#include <gtest/gtest.h>

#include "tests/support/files.h"

namespace twohop {
namespace {

TEST(Machine, IsLimitedByTheTightestControlGroupAbove) {
  const TempDir root;
  for (const char* folder : {"proc/self", "sys/fs/cgroup/a/b", "sys/fs/cgroup/memory"}) {
    std::filesystem::create_directories(root.path() / folder);
  }
  root.Write("proc/self/cgroup", "0::/a/b\n");
  root.Write("sys/fs/cgroup/a/b/memory.max", "max\n");
  root.Write("sys/fs/cgroup/a/memory.max", "5000\n");
  root.Write("sys/fs/cgroup/a/cpu.max", "max 100000\n");
  root.Write("sys/fs/cgroup/a/b/cpu.max", "50000 100000\n");
  EXPECT_EQ(UsableMemory(root.path()), 5000);
  EXPECT_EQ(UsableCores(root.path()), 1);
  root.Write("sys/fs/cgroup/a/b/memory.high", "4000\n");
  EXPECT_EQ(UsableMemory(root.path()), 4000);

  root.Write("proc/self/cgroup", "4:memory:/not/mounted/here\n");
  root.Write("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
  EXPECT_EQ(UsableMemory(root.path()), 7000);
}

}  // namespace
}  // namespace twohop
