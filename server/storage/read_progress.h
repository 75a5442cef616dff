#pragma once

#include <functional>

#include <absl/functional/function_ref.h>

#include "server/storage/record.h"
#include "twohop/graph.h"

namespace twohop {

// What recovery is about to do.
struct NextStep {
  Graph* graph = nullptr;  // Settling it may free memory. Null while a snapshot's edges are read.
  uint64_t bytes = 0;      // The memory that the step may take.
  // If set, it reads the rest of a snapshot and estimates its graph's memory. Reading must then
  // stop.
  std::function<uint64_t()> estimate_snapshot;
};

// Called before each record of a file is read, and before a batch is applied. A failure stops the
// reading.
using ReadProgress = absl::FunctionRef<absl::Status(const RecordReader&, const NextStep&)>;

}  // namespace twohop
