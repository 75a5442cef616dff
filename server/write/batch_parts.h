#pragma once

#include <absl/functional/function_ref.h>
#include <absl/status/status.h>

#include "twohop/batch_header.h"
#include "twohop/edge_batch.h"

namespace twohop {

using TakePart = absl::FunctionRef<absl::Status(EdgeBatch part, BatchHeader header, bool last)>;

// A batch is charged as if all its ids were new, so one that cannot be refused is taken in parts.
// This calls `take` with batches that together do what `batch` does, until that fails. Each has at
// most most_changes() changes, which is asked anew for each, and a few MiB of ids.
absl::Status InParts(EdgeBatch batch, BatchHeader header,
                     absl::FunctionRef<uint64_t()> most_changes, TakePart take);

}  // namespace twohop
