#pragma once

#include <absl/functional/function_ref.h>
#include <absl/status/status.h>

#include "server/memory/memory_budget.h"
#include "twohop/v1/graph_service.pb.h"

namespace twohop {

// An Export call with this metadata gets only the edges that the daemon's own graph partition
// counts.
inline constexpr const char* kOwnPartHeader = "twohop-own-partition";

// What a call needs of the other graph partitions besides queries, which reach them by themselves.
// Thread-safe.
class OtherPartitions {
 public:
  using WritePage = absl::FunctionRef<absl::Status(v1::ExportResponse&)>;

  virtual ~OtherPartitions() = default;

  // Passes on the export of each in turn, from the replica that has last answered a question.
  virtual absl::Status Export(const CancelCheck& cancelled, WritePage write) = 0;
};

}  // namespace twohop
