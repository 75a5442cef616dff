#include "server/storage/logged_batch.h"

#include "server/storage/window_format.h"
#include "server/write/batch_decoder.h"
#include "server/write/wire_fields.h"

namespace twohop {
namespace {

// The stamp is one more Protobuf field. A client cannot send it, since DecodeBatch does not know
// it.
constexpr uint32_t kStampField = 15;
constexpr size_t kTagAndLengthBytes = 2;

}  // namespace

void AppendStamp(const EdgeBatch& batch, std::string& request) {
  if (batch.arrival() == kNoTime) return;
  std::string stamp;
  Put(static_cast<uint32_t>(batch.arrival()), stamp);
  if (batch.window()) PutWindow(*batch.window(), stamp);
  // This keeps a large request from doubling its memory.
  std::string logged;
  logged.reserve(request.size() + kTagAndLengthBytes + stamp.size());
  logged.append(request);
  Put(static_cast<uint8_t>(kStampField << 3 | kDelimited), logged);
  Put(static_cast<uint8_t>(stamp.size()), logged);
  request = std::move(logged.append(stamp));
}

absl::StatusOr<EdgeBatch> DecodeLoggedBatch(std::string_view logged) {
  std::string_view stamp;
  TWOHOP_TRY(ForEachField(logged, [&](uint32_t number, uint32_t type, std::string_view bytes) {
    stamp = number == kStampField && type == kDelimited ? bytes : std::string_view();
    return absl::OkStatus();
  }));
  if (stamp.empty()) return DecodeBatch(logged, SIZE_MAX);

  logged.remove_suffix(kTagAndLengthBytes + stamp.size());
  TWOHOP_ASSIGN(EdgeBatch batch, DecodeBatch(logged, SIZE_MAX));
  ByteReader fields(stamp);
  batch.set_arrival(fields.Get<uint32_t>());
  if (!fields.rest().empty()) {
    const std::optional<Window> window = TakeWindow(fields);
    if (!window) return Unparsable();
    batch.set_window(*window);
  }
  if (!fields.ok() || !fields.rest().empty()) return Unparsable();
  return batch;
}

}  // namespace twohop
