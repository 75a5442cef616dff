#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "tests/support/changes.h"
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

inline v1::IngestRequest IngestRequestOf(std::span<const Change> changes) {
  constexpr std::array kActions = {v1::ACTION_INSERT, v1::ACTION_DELETE, v1::ACTION_DELETE_VERTEX,
                                   v1::ACTION_TAG, v1::ACTION_UNTAG};
  v1::IngestRequest request;
  const bool timed =
      std::ranges::any_of(changes, [](const Change& one) { return one.time != kNoTime; });
  for (const auto& [kind, u, v, time] : changes) {
    request.mutable_edges()->add_sources(u);
    request.mutable_edges()->add_targets(kind == Change::kDeleteVertex ? u : v);
    request.add_actions(kActions[kind]);
    if (timed)
      request.mutable_edges()->add_times(time == kNoTime ? NAN : static_cast<double>(time));
  }
  return request;
}

}  // namespace twohop
