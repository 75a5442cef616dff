#include "client/reader/bytes/file_source.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <utility>

namespace twohop {

absl::StatusOr<std::unique_ptr<FileSource>> FileSource::Open(const std::string& path,
                                                             const InputEvents& events) {
  const bool is_stdin = path == "-";
  std::error_code left_to_open;
  if (!is_stdin && std::filesystem::is_directory(path, left_to_open)) {
    return absl::InvalidArgumentError("this is a directory; name the files in it");
  }
  if (!is_stdin && std::filesystem::is_fifo(path, left_to_open)) {
    // Opening a named pipe blocks until it has a writer.
    TWOHOP_TRY(events.on_wait());
  }
  const int fd =
      is_stdin ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (fd < 0) return absl::ErrnoToStatus(errno, "cannot open");
  return std::make_unique<FileSource>(fd, events);
}

absl::StatusOr<std::unique_ptr<FileSource>> FileSource::CopyOf(ByteSource& input) {
  const char* folder = secure_getenv("TMPDIR");
  std::string name = std::string(folder != nullptr ? folder : "/tmp") + "/twohop-XXXXXX";
  const int fd = mkostemp(name.data(), O_CLOEXEC);
  if (fd < 0) return absl::ErrnoToStatus(errno, "cannot make a temporary file; set TMPDIR");
  unlink(name.c_str());
  const FileSource copy(fd, InputEvents());
  for (;;) {
    TWOHOP_ASSIGN(std::string_view chunk, input.Read());
    if (chunk.empty()) return copy.Rewound();
    while (!chunk.empty()) {
      const ssize_t size = TEMP_FAILURE_RETRY(write(fd, chunk.data(), chunk.size()));
      if (size < 0) return absl::ErrnoToStatus(errno, "cannot write a temporary file; set TMPDIR");
      chunk.remove_prefix(size);
    }
  }
}

FileSource::FileSource(int fd, InputEvents events) : fd_(fd), events_(std::move(events)) {
  struct stat info = {};
  if (fstat(fd_, &info) == 0 && S_ISREG(info.st_mode)) total_ = info.st_size;
}

FileSource::~FileSource() { close(fd_); }

absl::StatusOr<std::string_view> FileSource::Read() {
  while (!ended_) {
    if (fd_ >= 0 && !Poll(0)) {
      TWOHOP_TRY(events_.on_wait());
      Poll(-1);
    }
    const ssize_t size = read(fd_, buffer_.data(), buffer_.size());
    if (size > 0) {
      done_ += size;
      events_.on_progress(done_, total_ == 0 ? 0 : std::max(done_, total_));
      return std::string_view(buffer_.data(), size);
    }
    ended_ = size == 0;
    if (!ended_ && errno != EINTR && errno != EAGAIN) {
      return absl::ErrnoToStatus(errno, "cannot read");
    }
  }
  return std::string_view();
}

bool FileSource::Await(Deadline deadline) {
  const auto left = ceil<std::chrono::milliseconds>(deadline - Deadline::clock::now());
  return ended_ || Poll(std::max(0, static_cast<int>(left.count())));
}

// Any failure is left for Read to report.
std::unique_ptr<FileSource> FileSource::Rewound() const {
  lseek(fd_, 0, SEEK_SET);
  return std::make_unique<FileSource>(fcntl(fd_, F_DUPFD_CLOEXEC, 0), InputEvents());
}

// False on a timeout. Any failure is left for read() to report.
bool FileSource::Poll(int timeout_ms) const {
  pollfd request = {.fd = fd_, .events = POLLIN};
  return TEMP_FAILURE_RETRY(poll(&request, 1, timeout_ms)) != 0;
}

bool CanReadTwice(const std::string& path) {
  std::error_code left_to_open;
  return path != "-" && std::filesystem::is_regular_file(path, left_to_open);
}

}  // namespace twohop
