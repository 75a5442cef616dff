#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <utility>

#include "common/status.h"
#include "server/storage/directory.h"

namespace twohop {
namespace {

namespace fs = std::filesystem;

// Turns the result of a system call into a status.
absl::Status Checked(int64_t result, const char* verb, const std::string& path) {
  if (result >= 0) return absl::OkStatus();
  const int error = errno;
  return absl::ErrnoToStatus(error, std::string("cannot ") + verb + " " + path);
}

// Owns the descriptor of a file or of a directory.
class PosixFile : public File {
 public:
  static absl::StatusOr<std::unique_ptr<PosixFile>> Open(const std::string& path, int flags) {
    const int fd = open(path.c_str(), flags | O_CLOEXEC, S_IRUSR | S_IWUSR | S_IRGRP);
    TWOHOP_TRY(Checked(fd, "open", path));
    return std::make_unique<PosixFile>(fd, path);
  }

  PosixFile(int fd, std::string path) : fd_(fd), path_(std::move(path)) {}
  PosixFile(const PosixFile&) = delete;
  ~PosixFile() override { close(fd_); }

  int fd() const { return fd_; }

  absl::Status Read(uint64_t offset, std::span<char> into) override {
    for (size_t done = 0; done < into.size();) {
      const ssize_t count =
          pread(fd_, &into[done], into.size() - done, static_cast<off_t>(offset + done));
      TWOHOP_TRY(Checked(count, "read", path_));
      if (count == 0) return absl::DataLossError(path_ + " ends too soon");
      done += count;
    }
    return absl::OkStatus();
  }

  absl::Status Write(uint64_t offset, std::string_view bytes) override {
    for (size_t done = 0; done < bytes.size();) {
      const ssize_t count =
          pwrite(fd_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
      TWOHOP_TRY(Checked(count, "write", path_));
      done += count;
    }
    // Starts a large write on its way to the disk, so that the sync has less to wait for.
    if (bytes.size() >= kLargeWrite) {
      sync_file_range(fd_, static_cast<off_t>(offset), static_cast<off_t>(bytes.size()),
                      SYNC_FILE_RANGE_WRITE);
    }
    return absl::OkStatus();
  }

  absl::Status Truncate(uint64_t size) override {
    return Checked(ftruncate(fd_, static_cast<off_t>(size)), "truncate", path_);
  }

  absl::Status Sync() override { return Checked(fdatasync(fd_), "sync", path_); }

  absl::StatusOr<uint64_t> Size() override {
    struct stat facts{};
    TWOHOP_TRY(Checked(fstat(fd_, &facts), "examine", path_));
    return facts.st_size;
  }

 private:
  static constexpr size_t kLargeWrite = size_t{1} << 20;

  int fd_;
  std::string path_;
};

class PosixDirectory : public Directory {
 public:
  PosixDirectory(std::unique_ptr<PosixFile> handle, fs::path path)
      : handle_(std::move(handle)), path_(std::move(path)) {}

  absl::StatusOr<std::vector<std::string>> List() override {
    std::vector<std::string> names;
    std::error_code error;
    for (fs::directory_iterator entry(path_, error), end; entry != end; entry.increment(error)) {
      names.push_back(entry->path().filename());
    }
    if (error) return absl::ErrnoToStatus(error.value(), "cannot list " + path_.string());
    return names;
  }

  absl::StatusOr<std::unique_ptr<File>> Open(const std::string& name) override {
    return PosixFile::Open(PathOf(name), O_RDWR);
  }

  absl::StatusOr<std::unique_ptr<File>> Create(const std::string& name) override {
    return PosixFile::Open(PathOf(name), O_RDWR | O_CREAT | O_TRUNC);
  }

  absl::Status Rename(const std::string& from, const std::string& to) override {
    return Checked(rename(PathOf(from).c_str(), PathOf(to).c_str()), "rename", PathOf(from));
  }

  absl::Status Remove(const std::string& name) override {
    return Checked(unlink(PathOf(name).c_str()), "remove", PathOf(name));
  }

  absl::Status Sync() override { return Checked(fsync(handle_->fd()), "sync", path_); }

  std::string PathOf(const std::string& name) const override { return path_ / name; }

 private:
  std::unique_ptr<PosixFile> handle_;  // Holds the lock.
  fs::path path_;
};

// Syncs each directory that it creates into its parent, or a power cut could lose all the data.
absl::Status MakeDirectories(const fs::path& path) {
  fs::path parent = ".";
  for (const fs::path& part : path) {
    const fs::path next = (parent / part).lexically_normal();
    if (access(next.c_str(), F_OK) != 0) {
      TWOHOP_TRY(Checked(mkdir(next.c_str(), S_IRWXU | S_IRGRP | S_IXGRP), "create", next));
      TWOHOP_ASSIGN(const auto above, PosixFile::Open(parent, O_RDONLY | O_DIRECTORY));
      TWOHOP_TRY(Checked(fsync(above->fd()), "sync", parent));
    }
    parent = next;
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::unique_ptr<File>> OpenToRead(const std::string& path) {
  return PosixFile::Open(path, O_RDONLY);
}

absl::StatusOr<std::unique_ptr<Directory>> LockDirectory(const std::string& path) {
  TWOHOP_TRY(MakeDirectories(path));
  TWOHOP_ASSIGN(auto handle, PosixFile::Open(path, O_RDONLY | O_DIRECTORY));
  const int locked = flock(handle->fd(), LOCK_EX | LOCK_NB);
  if (locked != 0 && errno == EWOULDBLOCK) {
    return absl::FailedPreconditionError(path + " is in use by another daemon");
  }
  TWOHOP_TRY(Checked(locked, "lock", path));
  return std::make_unique<PosixDirectory>(std::move(handle), path);
}

}  // namespace twohop
