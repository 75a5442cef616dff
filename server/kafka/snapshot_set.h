#pragma once

#include <span>
#include <string>

#include "server/storage/recovery.h"

namespace twohop {

// Builds the graph partition that `options` names from one snapshot of each partition of any other
// layout. It only reads the files.
//
// They need not be from the same moment. The result's position in the topic is the earliest of
// theirs. Every edge is as it was at some time since then, and applying a change twice does no
// harm, so the graph is right once it has followed the topic past the latest of them.
absl::StatusOr<Recovered> RecoverFromSnapshotSet(std::span<const std::string> paths,
                                                 const RecoveryOptions& options);

}  // namespace twohop
