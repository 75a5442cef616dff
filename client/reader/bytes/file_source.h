#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "client/reader/bytes/byte_source.h"

namespace twohop {

// Reads a file or a pipe from its present position.
class FileSource final : public ByteSource {
 public:
  // Opens a file, a pipe or, for "-", standard input.
  static absl::StatusOr<std::unique_ptr<FileSource>> Open(const std::string& path,
                                                          const InputEvents& events);
  // Copies `input` into a temporary file that has no name, and so goes when it is closed.
  static absl::StatusOr<std::unique_ptr<FileSource>> CopyOf(ByteSource& input);

  // Takes ownership of `fd`.
  FileSource(int fd, InputEvents events);
  ~FileSource() override;
  FileSource(const FileSource&) = delete;

  absl::StatusOr<std::string_view> Read() override;
  bool Await(Deadline deadline) override;

  // Returns a new source at the start of this regular file. The two share their position.
  std::unique_ptr<FileSource> Rewound() const;

  int fd() const { return fd_; }
  uint64_t bytes_read() const { return done_; }
  uint64_t size() const { return total_; }  // 0 for a pipe.

 private:
  bool Poll(int timeout_ms) const;

  const int fd_;
  const InputEvents events_;
  std::string buffer_ = std::string(kChunkBytes, '\0');
  uint64_t done_ = 0;
  uint64_t total_ = 0;
  bool ended_ = false;  // A terminal reports its end only once.
};

// Whether opening `path` again gives the same bytes, unlike a pipe or standard input.
bool CanReadTwice(const std::string& path);

}  // namespace twohop
