#include "server/storage/commit_marker.h"

#include "common/status.h"
#include "server/storage/files.h"

namespace twohop {

constexpr uint64_t kSecondCopy = 4096;  // The offset of the second copy.

absl::StatusOr<FileHeader> CommitMarker::Read(Directory& directory) {
  TWOHOP_ASSIGN(RecordReader reader, RecordReader::Open(directory, kMarkerName));
  absl::StatusOr<FileHeader> first = ReadHeader(RecordType::kCommitMarker, reader);
  if (!first.ok() && !absl::IsDataLoss(first.status())) return first;
  reader.Seek(kSecondCopy);
  absl::StatusOr<FileHeader> second = ReadHeader(RecordType::kCommitMarker, reader);
  if (absl::IsDataLoss(second.status())) return first;
  return first.ok() && second.ok() && first->sequence > second->sequence ? first : second;
}

absl::StatusOr<CommitMarker> CommitMarker::Create(Directory& directory, const FileHeader& header) {
  std::string bytes;
  AppendHeader(RecordType::kCommitMarker, header, 0, bytes);
  bytes.resize(kSecondCopy);
  AppendHeader(RecordType::kCommitMarker, header, 0, bytes);
  TWOHOP_ASSIGN(std::unique_ptr<File> file, CreateWithContents(directory, kMarkerName, bytes));
  return CommitMarker(std::move(file));
}

absl::Status CommitMarker::Commit(const FileHeader& header) {
  std::string bytes;
  AppendHeader(RecordType::kCommitMarker, header, next_offset_, bytes);
  TWOHOP_TRY(file_->Write(next_offset_, bytes));
  TWOHOP_TRY(file_->Sync());
  next_offset_ = kSecondCopy - next_offset_;
  return absl::OkStatus();
}

}  // namespace twohop
