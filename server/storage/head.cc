#include "server/storage/head.h"

#include "common/status.h"
#include "server/storage/files.h"

namespace twohop {
namespace {

constexpr uint64_t kSecondCopy = 4096;

}  // namespace

absl::StatusOr<Label> Head::Read(Directory& directory) {
  TWOHOP_ASSIGN(RecordReader reader, RecordReader::Open(directory, kHeadName));
  absl::StatusOr<Label> first = ReadLabel(RecordType::kHead, reader);
  if (!first.ok() && !absl::IsDataLoss(first.status())) return first;
  reader.Seek(kSecondCopy);
  absl::StatusOr<Label> second = ReadLabel(RecordType::kHead, reader);
  if (absl::IsDataLoss(second.status())) return first;
  return first.ok() && second.ok() && first->sequence > second->sequence ? first : second;
}

absl::StatusOr<Head> Head::Create(Directory& directory, const Label& label) {
  std::string bytes;
  AppendLabel(RecordType::kHead, label, 0, bytes);
  bytes.resize(kSecondCopy);
  AppendLabel(RecordType::kHead, label, 0, bytes);
  TWOHOP_TRY(
      WriteAtomically(directory, kHeadName, [&](File& file) { return file.Write(0, bytes); }));
  TWOHOP_ASSIGN(std::unique_ptr<File> file, directory.Open(kHeadName));
  return Head(std::move(file));
}

absl::Status Head::Commit(const Label& label) {
  std::string bytes;
  AppendLabel(RecordType::kHead, label, next_offset_, bytes);
  TWOHOP_TRY(file_->Write(next_offset_, bytes));
  TWOHOP_TRY(file_->Sync());
  next_offset_ = kSecondCopy - next_offset_;
  return absl::OkStatus();
}

}  // namespace twohop
