#include "server/storage/label.h"

#include <fmt/core.h>

#include "common/status.h"
#include "server/storage/bytes.h"
#include "twohop/graph_options.h"

namespace twohop {
namespace {

constexpr std::string_view kMagic("twohop\0\0", 8);

}  // namespace

void AppendLabel(RecordType type, const Label& label, uint64_t file_offset, std::string& out) {
  std::string payload(kMagic);
  Put(kFormatVersion, payload);
  Put<uint16_t>(label.directed ? 1 : 0, payload);
  Put(static_cast<uint16_t>(label.registers), payload);
  Put(label.seed, payload);
  Put(label.lineage, payload);
  Put(label.graph_id, payload);
  Put(label.sequence, payload);
  AppendRecord(type, payload, file_offset, out);
}

absl::StatusOr<Label> ReadLabel(RecordType type, RecordReader& reader) {
  TWOHOP_ASSIGN(const Record record, reader.Next());
  ByteReader fields(record.payload);
  if (record.type != type || fields.Take(kMagic.size()) != kMagic) {
    return reader.Damage("this is not the kind of file that its name says");
  }
  if (const auto version = fields.Get<uint32_t>(); version > kFormatVersion) {
    return absl::FailedPreconditionError(
        fmt::format("{} has format {} and needs a later twohopd; this one reads up to {}",
                    reader.path(), version, kFormatVersion));
  }
  Label label;
  label.directed = fields.Get<uint16_t>() != 0;
  label.registers = fields.Get<uint16_t>();
  label.seed = fields.Get<uint64_t>();
  label.lineage = fields.Get<uint64_t>();
  label.graph_id = fields.Get<uint64_t>();
  label.sequence = fields.Get<uint64_t>();
  if (!fields.ok() || !CheckOptions({.registers = label.registers}).ok()) {
    return reader.Damage("the label is malformed");
  }
  return label;
}

}  // namespace twohop
