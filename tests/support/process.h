#pragma once

#include <sys/types.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tests/support/files.h"

namespace twohop {

// A child process whose output goes to files. It is killed if it outlives this object or the thread
// that started it.
class Process {
 public:
  // `argv[0]` is looked for on the PATH.
  explicit Process(const std::vector<std::string>& argv);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  void WriteInput(std::string_view bytes) const;
  void Signal(int signal) const;
  bool HasEnded();
  // Closes its input, and returns its exit code, or 128 plus the signal that ended it.
  int Wait();

  // What it has written so far.
  std::string out() const { return ReadFile(files_.path() / "out"); }
  std::string err() const { return ReadFile(files_.path() / "err"); }
  pid_t pid() const { return pid_; }
  // The most resident memory that it had had when this last found it running.
  uint64_t PeakBytes() const;

 private:
  void Reap(int options);

  TempDir files_;
  pid_t pid_ = 0;
  int input_;
  std::optional<int> exit_code_;
  mutable uint64_t peak_bytes_ = 0;
};

struct Outcome {
  int code;
  std::string out;
  std::string err;
};

Outcome RunToEnd(const std::vector<std::string>& argv, std::string_view input = "");

}  // namespace twohop
