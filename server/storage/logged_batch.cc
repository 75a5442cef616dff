#include "server/storage/logged_batch.h"

#include "server/storage/window_format.h"
#include "server/write/batch_decoder.h"
#include "server/write/wire_fields.h"

namespace twohop {
namespace {

// The stamp is one more Protobuf field. A client cannot send it, since DecodeBatch does not know
// it. That of format 3 has no tick of its own, and no flags.
constexpr uint32_t kStampField = 14;
constexpr uint32_t kStampFieldOfFormat3 = 15;
constexpr size_t kTagAndLengthBytes = 2;

}  // namespace

void AppendStamp(const BatchHeader& header, std::string& request) {
  if (header.stamp.arrival == kNoTime) return;
  std::string stamp;
  Put(static_cast<uint32_t>(header.stamp.arrival), stamp);
  Put(static_cast<uint32_t>(std::max<int64_t>(header.stamp.tick, 0)), stamp);
  Put(uint8_t{header.stamp.rewinds}, stamp);
  if (header.window) PutWindow(*header.window, stamp);
  // This keeps a large request from doubling its memory.
  std::string logged;
  logged.reserve(request.size() + kTagAndLengthBytes + stamp.size());
  logged.append(request);
  Put(static_cast<uint8_t>(kStampField << 3 | kDelimited), logged);
  Put(static_cast<uint8_t>(stamp.size()), logged);
  request = std::move(logged.append(stamp));
}

absl::StatusOr<LoggedBatch> DecodeLoggedBatch(std::string_view logged) {
  uint32_t last_field = 0;
  std::string_view last_bytes;
  TWOHOP_TRY(ForEachField(logged, [&](uint32_t number, uint32_t type, std::string_view bytes) {
    last_field = type == kDelimited ? number : 0;
    last_bytes = bytes;
    return absl::OkStatus();
  }));
  BatchHeader header;
  if (last_field == kStampField || last_field == kStampFieldOfFormat3) {
    logged.remove_suffix(kTagAndLengthBytes + last_bytes.size());
    ByteReader fields(last_bytes);
    header.stamp = {.arrival = TakeTime(fields), .trusts_each_edge = last_field != kStampField};
    header.stamp.tick = last_field == kStampField ? TakeTime(fields) : header.stamp.arrival;
    header.stamp.rewinds = last_field == kStampField && fields.Get<uint8_t>() != 0;
    const bool has_window = !fields.rest().empty();
    if (has_window) header.window = TakeWindow(fields);
    if (!fields.ok() || !fields.rest().empty() || (has_window && !header.window))
      return Unparsable();
  }
  TWOHOP_ASSIGN(EdgeBatch batch, DecodeBatch(logged, SIZE_MAX));
  return LoggedBatch{std::move(batch), header};
}

}  // namespace twohop
