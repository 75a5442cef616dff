#pragma once

#include <memory>

#include "common/status.h"
#include "server/storage/file_header.h"

namespace twohop {

// The file `head`, which records the last committed batch. The log alone cannot tell a write that
// a power cut tore from an acknowledged batch that was damaged later. With the marker, recovery
// truncates the first and reports the second.
//
// Each commit writes the marker, so it is exact if only the process dies. It is synced less often,
// so after a power cut it may name an earlier batch; the batches after that are in the log all the
// same. The file holds two copies on separate pages. Writes go to one until that is synced, and
// then to the other, so one is always intact.
class CommitMarker {
 public:
  // Returns the later of the intact copies.
  static absl::StatusOr<FileHeader> Read(Directory& directory) {
    TWOHOP_ASSIGN(RecordReader reader, RecordReader::Open(directory, kMarkerName));
    absl::StatusOr<FileHeader> first = ReadHeader(RecordType::kCommitMarker, reader);
    if (!first.ok() && !absl::IsDataLoss(first.status())) return first;
    reader.Seek(kSecondCopy);
    absl::StatusOr<FileHeader> second = ReadHeader(RecordType::kCommitMarker, reader);
    if (absl::IsDataLoss(second.status())) return first;
    return first.ok() && second.ok() && first->sequence > second->sequence ? first : second;
  }

  // Replaces the file atomically.
  static absl::StatusOr<CommitMarker> Create(Directory& directory, const FileHeader& header) {
    std::string bytes = HeaderRecord(RecordType::kCommitMarker, header);
    bytes.resize(kSecondCopy);
    bytes += HeaderRecord(RecordType::kCommitMarker, header, kSecondCopy);
    TWOHOP_ASSIGN(std::unique_ptr<File> file, CreateWithContents(directory, kMarkerName, bytes));
    return CommitMarker(std::move(file));
  }

  // The log must already be synced up to the header's sequence number.
  absl::Status Write(const FileHeader& header) {
    unsynced_ = true;
    return file_->Write(next_offset_,
                        HeaderRecord(RecordType::kCommitMarker, header, next_offset_));
  }

  // After a failure of either method, call Write again before this.
  absl::Status Sync() {
    if (!unsynced_) return absl::OkStatus();
    TWOHOP_TRY(file_->Sync());
    unsynced_ = false;
    next_offset_ = kSecondCopy - next_offset_;
    return absl::OkStatus();
  }

 private:
  static constexpr uint64_t kSecondCopy = 4096;  // The offset of the second copy.

  explicit CommitMarker(std::unique_ptr<File> file) : file_(std::move(file)) {}

  std::unique_ptr<File> file_;
  uint64_t next_offset_ = 0;
  bool unsynced_ = false;
};

}  // namespace twohop
