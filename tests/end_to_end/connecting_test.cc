#include <dlfcn.h>
#include <sys/socket.h>

#include <atomic>
#include <cerrno>

#include "tests/support/running_daemon.h"

namespace twohop {
namespace {

std::atomic<int>& NextConnectError() {
  static std::atomic<int> error = 0;
  return error;
}

TEST(Connecting, SucceedsThoughGrpcBlamesAnErrorOfAnotherCall) {
  const RunningDaemon daemon;
  for (const int error : {EINVAL, ENOENT}) {
    NextConnectError() = error;
    EXPECT_OK(daemon.NewClient().Stats());
    EXPECT_EQ(NextConnectError(), 0);
  }
  NextConnectError() = ECONNREFUSED;
  EXPECT_TRUE(
      Fails(daemon.NewClient().Stats().status(), absl::StatusCode::kUnavailable, "refused"));
}

TEST(Connecting, WaitsForADaemonThatIsStartingIfAskedTo) {
  const RunningDaemon daemon;
  NextConnectError() = ECONNREFUSED;
  EXPECT_OK(daemon.NewClient({.wait_for_start = std::chrono::minutes(1)}).Stats());
  EXPECT_EQ(NextConnectError(), 0);
}

}  // namespace
}  // namespace twohop

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved.
extern "C" [[gnu::visibility("default")]] int connect(int socket, const sockaddr* address,
                                                      socklen_t size) {
  static auto* const real = reinterpret_cast<decltype(&connect)>(dlsym(RTLD_NEXT, "connect"));
  // gRPC also connects datagram sockets, to put addresses in order.
  int type = 0;
  socklen_t type_size = sizeof type;
  getsockopt(socket, SOL_SOCKET, SO_TYPE, &type, &type_size);
  errno = type == SOCK_STREAM ? twohop::NextConnectError().exchange(0) : 0;
  return errno != 0 ? -1 : real(socket, address, size);
}
