#pragma once

#include <vector>

#include "server/rpc/methods.h"

namespace twohop {

// The methods of twohop.v1.PeerService, through which the other graph partitions read this one's
// part of the graph. A daemon that follows no Kafka topic has none.
std::vector<UnaryMethod> PeerMethods(const DaemonOptions& options);

}  // namespace twohop
