#pragma once

#include <span>

#include "tests/support/graphs.h"
#include "twohop/v1/changes.pb.h"

namespace twohop {

inline v1::IngestRequest IngestRequestOf(std::span<const TextEdge> edges) {
  v1::IngestRequest request;
  for (const auto& [u, v] : edges) {
    request.mutable_edges()->add_sources(u);
    request.mutable_edges()->add_targets(v);
  }
  return request;
}

}  // namespace twohop
