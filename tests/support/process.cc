#include "tests/support/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>
#include <utility>

#include <gtest/gtest.h>

namespace twohop {

Process::Process(const std::vector<std::string>& argv) {
  std::vector<std::string> command = {"setpriv", "--pdeathsig=KILL"};
  command.insert(command.end(), argv.begin(), argv.end());
  std::vector<char*> pointers;
  pointers.reserve(command.size() + 1);
  for (std::string& argument : command) pointers.push_back(argument.data());
  pointers.push_back(nullptr);
  const std::string out_path = files_.Write("out", "");
  const std::string err_path = files_.Write("err", "");
  std::array<int, 2> ends{};
  EXPECT_EQ(pipe2(ends.data(), O_CLOEXEC), 0);
  std::signal(SIGPIPE, SIG_IGN);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out_path.c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err_path.c_str(), O_WRONLY, 0);
  if (posix_spawnp(&pid_, pointers[0], &actions, nullptr, pointers.data(), environ) != 0) {
    exit_code_ = 127;
  }
  posix_spawn_file_actions_destroy(&actions);
  close(ends[0]);
  input_ = ends[1];
}

Process::~Process() {
  Signal(SIGKILL);
  Wait();
}

void Process::WriteInput(std::string_view bytes) const {
  for (ssize_t count = 0; count >= 0 && !bytes.empty();) {
    count = write(input_, bytes.data(), bytes.size());
    if (count > 0) bytes.remove_prefix(count);
  }
}

void Process::Signal(int signal) const {
  if (!exit_code_) kill(pid_, signal);
}

bool Process::HasEnded() {
  Reap(WNOHANG);
  return exit_code_.has_value();
}

int Process::Wait() {
  if (input_ >= 0) close(std::exchange(input_, -1));
  Reap(0);
  return exit_code_.value_or(-1);
}

void Process::Reap(int options) {
  int status = 0;
  if (exit_code_ || waitpid(pid_, &status, options) != pid_) return;
  exit_code_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

uint64_t Process::PeakBytes() const {
  std::ifstream status("/proc/" + std::to_string(pid_) + "/status");
  uint64_t kibibytes = 0;
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  if (status >> kibibytes) peak_bytes_ = kibibytes * 1024;
  EXPECT_GT(peak_bytes_, 0);
  return peak_bytes_;
}

Outcome RunToEnd(const std::vector<std::string>& argv, std::string_view input) {
  Process process(argv);
  process.WriteInput(input);
  const int code = process.Wait();
  return {code, process.out(), process.err()};
}

}  // namespace twohop
