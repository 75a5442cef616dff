// Storage reaches the file system only through these interfaces, so that tests can substitute a
// directory that loses unsynced data, or fails at a chosen call.

#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <absl/status/statusor.h>

namespace twohop {

// An open file. A change may be lost with the power, in whole or in part, until Sync has returned.
class File {
 public:
  virtual ~File() = default;

  // Fills `into`, or fails.
  virtual absl::Status Read(uint64_t offset, std::span<char> into) = 0;
  // After a failure, any part of `bytes` may have been written.
  virtual absl::Status Write(uint64_t offset, std::string_view bytes) = 0;
  virtual absl::Status Truncate(uint64_t size) = 0;
  virtual absl::Status Sync() = 0;
  virtual absl::StatusOr<uint64_t> Size() = 0;
};

// A flat directory. A new, renamed or removed name may be lost with the power until Sync has
// returned. Safe for several threads that use different files. Errors name the file.
class Directory {
 public:
  virtual ~Directory() = default;

  virtual absl::StatusOr<std::vector<std::string>> List() = 0;
  virtual absl::StatusOr<std::unique_ptr<File>> Open(const std::string& name) = 0;
  // Makes an empty file, in place of any with that name.
  virtual absl::StatusOr<std::unique_ptr<File>> Create(const std::string& name) = 0;
  // Replaces `to` atomically.
  virtual absl::Status Rename(const std::string& from, const std::string& to) = 0;
  virtual absl::Status Remove(const std::string& name) = 0;
  virtual absl::Status Sync() = 0;

  // The full path, for use in messages.
  virtual std::string PathOf(const std::string& name) const = 0;
};

// Opens a real directory, creating it if need be, and locks it against every other process for as
// long as the result lives.
absl::StatusOr<std::unique_ptr<Directory>> LockDirectory(const std::string& path);
// Opens a real file that is only to be read, wherever it is.
absl::StatusOr<std::unique_ptr<File>> OpenToRead(const std::string& path);

}  // namespace twohop
