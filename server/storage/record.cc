#include "server/storage/record.h"

#include <array>

#include <fmt/core.h>
#include <xxhash.h>

#include "common/status.h"
#include "server/storage/bytes.h"

namespace twohop {
namespace {

// `shape` is the length and the type. With the offset in the seed too, a record that is whole but
// in the wrong place is caught.
uint64_t Checksum(std::string_view payload, uint64_t shape, uint64_t offset) {
  const std::array<uint64_t, 2> place = {shape, offset};
  return XXH3_64bits_withSeed(payload.data(), payload.size(), XXH3_64bits(&place, sizeof(place)));
}

}  // namespace

void AppendRecord(RecordType type, std::string_view payload, uint64_t file_offset,
                  std::string& out) {
  const uint64_t shape = payload.size() << 8 | static_cast<uint8_t>(type);
  const uint64_t checksum = Checksum(payload, shape, file_offset + out.size());
  Put(shape, out);
  Put(checksum, out);
  out.append(payload);
}

absl::StatusOr<RecordReader> RecordReader::Open(Directory& directory, const std::string& name) {
  TWOHOP_ASSIGN(std::unique_ptr<File> file, directory.Open(name));
  TWOHOP_ASSIGN(const uint64_t size, file->Size());
  return RecordReader(std::move(file), directory.PathOf(name), size);
}

absl::StatusOr<Record> RecordReader::Next() {
  current_ = next_;
  if (current_ + kRecordHeaderBytes > size_) return Damage("the file ends too soon");
  std::array<char, kRecordHeaderBytes> header{};
  TWOHOP_TRY(file_->Read(current_, header));
  ByteReader fields({header.data(), header.size()});
  const auto shape = fields.Get<uint64_t>();
  const auto checksum = fields.Get<uint64_t>();

  const uint64_t length = shape >> 8;
  if (length > size_ - current_ - kRecordHeaderBytes) return Damage("a record runs past the end");
  payload_.resize(length);
  TWOHOP_TRY(file_->Read(current_ + kRecordHeaderBytes, payload_));
  const std::string_view payload(payload_.data(), length);
  if (Checksum(payload, shape, current_) != checksum) return Damage("a record fails its checksum");

  next_ = current_ + kRecordHeaderBytes + length;
  return Record{static_cast<RecordType>(shape & 0xff), payload};
}

absl::Status RecordReader::Damage(std::string_view what) const {
  return absl::DataLossError(fmt::format("{}, offset {}: {}", path_, current_, what));
}

}  // namespace twohop
