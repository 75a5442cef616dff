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

class Descriptor {
 public:
  static absl::StatusOr<Descriptor> Open(const std::string& path, int flags) {
    const int number = open(path.c_str(), flags | O_CLOEXEC, S_IRUSR | S_IWUSR | S_IRGRP);
    TWOHOP_TRY(Checked(number, "open", path));
    return Descriptor(number);
  }

  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  int number() const { return number_; }

 private:
  explicit Descriptor(int number) : number_(number) {}

  int number_;
};

class PosixFile : public File {
 public:
  PosixFile(Descriptor descriptor, std::string path)
      : descriptor_(std::move(descriptor)), path_(std::move(path)) {}

  absl::Status Read(uint64_t offset, std::span<char> into) override {
    for (size_t done = 0; done < into.size();) {
      const ssize_t count = pread(descriptor_.number(), &into[done], into.size() - done,
                                  static_cast<off_t>(offset + done));
      TWOHOP_TRY(Checked(count, "read", path_));
      if (count == 0) return absl::DataLossError(path_ + " ends too soon");
      done += count;
    }
    return absl::OkStatus();
  }

  absl::Status Write(uint64_t offset, std::string_view bytes) override {
    for (size_t done = 0; done < bytes.size();) {
      const ssize_t count = pwrite(descriptor_.number(), &bytes[done], bytes.size() - done,
                                   static_cast<off_t>(offset + done));
      TWOHOP_TRY(Checked(count, "write", path_));
      done += count;
    }
    // Starts a large write on its way to the disk, so that the sync has less to wait for.
    if (bytes.size() >= kLargeWrite) {
      sync_file_range(descriptor_.number(), static_cast<off_t>(offset),
                      static_cast<off_t>(bytes.size()), SYNC_FILE_RANGE_WRITE);
    }
    return absl::OkStatus();
  }

  absl::Status Truncate(uint64_t size) override {
    return Checked(ftruncate(descriptor_.number(), static_cast<off_t>(size)), "truncate", path_);
  }

  absl::Status Sync() override { return Checked(fdatasync(descriptor_.number()), "sync", path_); }

  absl::StatusOr<uint64_t> Size() override {
    struct stat facts{};
    TWOHOP_TRY(Checked(fstat(descriptor_.number(), &facts), "examine", path_));
    return facts.st_size;
  }

 private:
  static constexpr size_t kLargeWrite = size_t{1} << 20;

  Descriptor descriptor_;
  std::string path_;
};

class PosixDirectory : public Directory {
 public:
  PosixDirectory(Descriptor descriptor, fs::path path)
      : descriptor_(std::move(descriptor)), path_(std::move(path)) {}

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
    return OpenWith(name, O_RDWR);
  }

  absl::StatusOr<std::unique_ptr<File>> Create(const std::string& name) override {
    return OpenWith(name, O_RDWR | O_CREAT | O_TRUNC);
  }

  absl::Status Rename(const std::string& from, const std::string& to) override {
    return Checked(rename(PathOf(from).c_str(), PathOf(to).c_str()), "rename", PathOf(from));
  }

  absl::Status Remove(const std::string& name) override {
    return Checked(unlink(PathOf(name).c_str()), "remove", PathOf(name));
  }

  absl::Status Sync() override { return Checked(fsync(descriptor_.number()), "sync", path_); }

  std::string PathOf(const std::string& name) const override { return path_ / name; }

 private:
  absl::StatusOr<std::unique_ptr<File>> OpenWith(const std::string& name, int flags) const {
    TWOHOP_ASSIGN(Descriptor descriptor, Descriptor::Open(PathOf(name), flags));
    return std::make_unique<PosixFile>(std::move(descriptor), PathOf(name));
  }

  Descriptor descriptor_;  // Holds the lock.
  fs::path path_;
};

// Syncs each directory that it creates into its parent, or a power cut could take it all away.
absl::Status MakeDirectories(const fs::path& path) {
  fs::path parent = ".";
  for (const fs::path& part : path) {
    const fs::path next = (parent / part).lexically_normal();
    if (access(next.c_str(), F_OK) != 0) {
      TWOHOP_TRY(Checked(mkdir(next.c_str(), S_IRWXU | S_IRGRP | S_IXGRP), "create", next));
      TWOHOP_ASSIGN(const Descriptor above, Descriptor::Open(parent, O_RDONLY | O_DIRECTORY));
      TWOHOP_TRY(Checked(fsync(above.number()), "sync", parent));
    }
    parent = next;
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::unique_ptr<Directory>> LockDirectory(const std::string& path) {
  TWOHOP_TRY(MakeDirectories(path));
  TWOHOP_ASSIGN(Descriptor descriptor, Descriptor::Open(path, O_RDONLY | O_DIRECTORY));
  const int locked = flock(descriptor.number(), LOCK_EX | LOCK_NB);
  if (locked != 0 && errno == EWOULDBLOCK) {
    return absl::FailedPreconditionError(path + " is in use by another daemon");
  }
  TWOHOP_TRY(Checked(locked, "lock", path));
  return std::make_unique<PosixDirectory>(std::move(descriptor), path);
}

}  // namespace twohop
