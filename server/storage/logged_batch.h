// What the local log holds of a batch. After its header, a segment has a kBatch record for each:
// the sequence number in 8 bytes, and then a serialised IngestRequest. Records beyond the start of
// the next segment were refused, and are ignored.
//
// Under a window, in the batch that ends one, and in a batch with tags, the request is followed by
// a stamp, as a Protobuf field 14 of bytes. Its times are in seconds since 1970.
//
//   bytes
//   4   The batch's arrival.
//   4   Its tick: the time to which it moves a wall clock.
//   1   1 if the tick may put that clock back, else 0.
//   9   The new window, only if the batch changes it. See window_format.h.
//
// In format 3 the stamp is field 15. It holds only the arrival, which is the tick too, and any new
// window. In such a batch an event clock follows any one edge, and the arrival of an edge with no
// time. Formats 1 and 2 have no stamps, and format 1 has no deletions.

#pragma once

#include <string>
#include <string_view>

#include <absl/status/statusor.h>

#include "twohop/batch_header.h"
#include "twohop/edge_batch.h"

namespace twohop {

// Adds a batch's stamp and window, if it has any, to the request that it was decoded from.
void AppendStamp(const BatchHeader& header, std::string& request);

struct LoggedBatch {
  EdgeBatch batch;
  BatchHeader header;
};

absl::StatusOr<LoggedBatch> DecodeLoggedBatch(std::string_view logged);

}  // namespace twohop
