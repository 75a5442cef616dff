#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "client/reader/bytes/file_source.h"

struct archive;

namespace twohop {

// A member of an archive, or a sheet of a workbook.
struct Member {
  std::string name;
  uint64_t size = 0;  // Once it is unpacked.
  size_t index = 0;   // Its position among the entries.
  bool is_file = true;
};

// Reads through libarchive: the entries of a zip or tar archive, or one compressed stream.
class Unpacker final : public ByteSource {
 public:
  // `format` is "tar", "bzip2", "xz", "zstd" or "zip". The last has its directory at its end, so
  // its input must be a regular file.
  Unpacker(std::string_view format, std::unique_ptr<ByteSource> input)
      : format_(format), input_(std::move(input)) {}

  // Moves to the next entry, whose bytes Read then gives. Unset after the last one.
  absl::StatusOr<std::optional<Member>> NextEntry();

  // Starts with the first entry if NextEntry was never called.
  absl::StatusOr<std::string_view> Read() override;

  ByteSource& input() { return *input_; }

 private:
  int Open();
  absl::Status Failure() const;

  const std::string format_;
  std::unique_ptr<ByteSource> input_;
  absl::Status input_status_;
  std::string buffer_ = std::string(kChunkBytes, '\0');
  std::unique_ptr<archive, int (*)(archive*)> archive_{nullptr, nullptr};
  uint64_t supplied_ =
      0;  // The bytes of input that libarchive has been given, and the last of them.
  std::string_view last_chunk_;
  size_t entries_ = 0;
  bool in_entry_ = false;
};

absl::Status DamagedData(std::string_view format);

}  // namespace twohop
