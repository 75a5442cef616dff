// Every file of a data directory is a sequence of checksummed records. Integers are little-endian.
//
//   bytes
//   1   The RecordType.
//   7   The length of the payload.
//   8   The XXH3-64 of the payload. Its seed is the XXH3-64 of the 8 bytes above, followed by the
//       record's offset in 8 bytes.
//   The payload follows.

#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <absl/status/statusor.h>

#include "server/storage/directory.h"

namespace twohop {

enum class RecordType : uint8_t {
  kCommitMarker = 1,
  kLogStart = 2,
  kBatch = 3,
  kSnapshotStart = 4,
  kIds = 5,
  kVertices = 6,
  kSnapshotEnd = 7,
  kSnapshotMetadata = 8,
  kChanges = 9,
};

inline constexpr size_t kRecordHeaderBytes = 16;

// Appends a record to `out`, which is to be written at `file_offset`. Its payload is the parts,
// joined.
void AppendRecord(RecordType type, std::initializer_list<std::string_view> parts,
                  uint64_t file_offset, std::string& out);
inline void AppendRecord(RecordType type, std::string_view payload, uint64_t file_offset,
                         std::string& out) {
  AppendRecord(type, {payload}, file_offset, out);
}

struct Record {
  RecordType type;
  std::string_view payload;  // Aligned to 8 bytes, and valid until the reader's next call.
};

// Damage is reported as DataLoss, naming the file and the offset. Other failures are I/O errors.
class RecordReader {
 public:
  static absl::StatusOr<RecordReader> Open(Directory& directory, const std::string& name);
  static absl::StatusOr<RecordReader> Of(std::unique_ptr<File> file, std::string path);

  bool AtEnd() const { return next_ >= size_; }
  absl::StatusOr<Record> Next();
  void Seek(uint64_t offset) { next_ = offset; }

  // Makes a DataLoss error that points at the record that Next last read, or tried to read.
  absl::Status Damage(std::string_view what) const;
  // The same if `status` is DataLoss. Any other stays as it is.
  absl::Status Located(const absl::Status& status) const;

  const std::string& path() const { return path_; }
  uint64_t record_offset() const { return current_; }
  uint64_t next_offset() const { return next_; }
  uint64_t size() const { return size_; }

 private:
  RecordReader(std::unique_ptr<File> file, std::string path, uint64_t size)
      : file_(std::move(file)), path_(std::move(path)), size_(size) {}

  std::unique_ptr<File> file_;
  std::string path_;
  uint64_t size_;
  uint64_t current_ = 0;
  uint64_t next_ = 0;
  std::vector<char> payload_;
};

}  // namespace twohop
