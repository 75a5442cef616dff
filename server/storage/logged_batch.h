// What the local log holds of a batch: its request and, under a window, a stamp after that.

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
