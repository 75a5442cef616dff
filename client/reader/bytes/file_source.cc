#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "client/reader/bytes/byte_source.h"

namespace twohop {
namespace {

class FileSource final : public ByteSource {
 public:
  // Takes ownership of `fd`.
  FileSource(int fd, const InputEvents& events) : fd_(fd), events_(events) {
    struct stat info = {};
    if (fstat(fd_, &info) == 0 && S_ISREG(info.st_mode)) total_ = info.st_size;
  }
  ~FileSource() override { close(fd_); }
  FileSource(const FileSource&) = delete;

  absl::StatusOr<std::string_view> Read() override {
    while (!ended_) {
      if (!Poll(0)) {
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

  bool Await(Deadline deadline) override {
    const auto left = ceil<std::chrono::milliseconds>(deadline - Deadline::clock::now());
    return ended_ || Poll(std::max(0, static_cast<int>(left.count())));
  }

 private:
  // False on a timeout. Any failure is left for read() to report.
  bool Poll(int timeout_ms) const {
    pollfd request = {.fd = fd_, .events = POLLIN};
    return TEMP_FAILURE_RETRY(poll(&request, 1, timeout_ms)) != 0;
  }

  const int fd_;
  const InputEvents& events_;
  std::string buffer_ = std::string(kChunkBytes, '\0');
  uint64_t done_ = 0;
  uint64_t total_ = 0;
  bool ended_ = false;  // A terminal reports its end only once.
};

}  // namespace

absl::StatusOr<std::unique_ptr<ByteSource>> OpenFileSource(const std::string& path,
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

}  // namespace twohop
