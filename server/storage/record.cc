#include "server/storage/record.h"

#include <array>
#include <cstring>

#include <fmt/core.h>
#include <xxhash.h>

#include "common/bytes.h"
#include "common/status.h"

namespace twohop {
namespace {

// The offset is part of the seed, so an intact record at the wrong offset fails its checksum.
uint64_t Checksum(std::string_view payload, uint64_t length_and_type, uint64_t offset) {
  const std::array<uint64_t, 2> seed = {length_and_type, offset};
  return XXH3_64bits_withSeed(payload.data(), payload.size(), XXH3_64bits(&seed, sizeof(seed)));
}

}  // namespace

void AppendRecord(RecordType type, std::initializer_list<std::string_view> parts,
                  uint64_t file_offset, std::string& out) {
  const size_t start = out.size();
  out.resize(start + kRecordHeaderBytes);
  for (const std::string_view part : parts) out.append(part);
  const std::string_view payload = std::string_view(out).substr(start + kRecordHeaderBytes);
  const uint64_t length_and_type = payload.size() << 8 | static_cast<uint8_t>(type);
  const std::array header = {length_and_type,
                             Checksum(payload, length_and_type, file_offset + start)};
  std::memcpy(&out[start], header.data(), kRecordHeaderBytes);
}

absl::StatusOr<RecordReader> RecordReader::Open(Directory& directory, const std::string& name) {
  TWOHOP_ASSIGN(std::unique_ptr<File> file, directory.Open(name));
  return Of(std::move(file), directory.PathOf(name));
}

absl::StatusOr<RecordReader> RecordReader::Of(std::unique_ptr<File> file, std::string path) {
  TWOHOP_ASSIGN(const uint64_t size, file->Size());
  return RecordReader(std::move(file), std::move(path), size);
}

absl::StatusOr<Record> RecordReader::Next() {
  current_ = next_;
  if (current_ + kRecordHeaderBytes > size_) return Damage("the file ends too soon");
  std::array<char, kRecordHeaderBytes> header{};
  TWOHOP_TRY(file_->Read(current_, header));
  ByteReader fields({header.data(), header.size()});
  const auto length_and_type = fields.Get<uint64_t>();
  const auto checksum = fields.Get<uint64_t>();

  const uint64_t length = length_and_type >> 8;
  if (length > size_ - current_ - kRecordHeaderBytes) return Damage("a record runs past the end");
  payload_.resize(length);
  TWOHOP_TRY(file_->Read(current_ + kRecordHeaderBytes, payload_));
  const std::string_view payload(payload_.data(), length);
  if (Checksum(payload, length_and_type, current_) != checksum)
    return Damage("a record fails its checksum");

  next_ = current_ + kRecordHeaderBytes + length;
  return Record{static_cast<RecordType>(length_and_type & 0xff), payload};
}

absl::Status RecordReader::Damage(std::string_view what) const {
  return absl::DataLossError(fmt::format("{}, offset {}: {}", path_, current_, what));
}

absl::Status RecordReader::Located(const absl::Status& status) const {
  return absl::IsDataLoss(status) ? Damage(MessageOf(status)) : status;
}

}  // namespace twohop
