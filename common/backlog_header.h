#pragma once

namespace twohop {

// The gRPC metadata in which an Ingest stream says about how many edges it has ready to send.
inline constexpr const char* kBacklogHeader = "twohop-backlog-edges";

}  // namespace twohop
