#pragma once

#include <algorithm>
#include <set>
#include <string_view>

#include "twohop/v1/ranking.pb.h"

namespace twohop {

// Fills now.entered and now.left relative to `before`. Returns whether the two rankings differ.
inline bool NoteChanges(const v1::WatchResponse& before, v1::WatchResponse& now) {
  const auto same = [](const v1::RankedVertex& a, const v1::RankedVertex& b) {
    return a.score() == b.score() && a.vertex() == b.vertex();
  };
  const auto list_only_in = [](const v1::WatchResponse& one, const v1::WatchResponse& other,
                               auto& ids) {
    std::set<std::string_view> others;
    for (const v1::RankedVertex& ranked : other.vertices()) others.insert(ranked.vertex());
    ids.Clear();
    for (const v1::RankedVertex& ranked : one.vertices()) {
      if (!others.contains(ranked.vertex())) *ids.Add() = ranked.vertex();
    }
  };
  list_only_in(now, before, *now.mutable_entered());
  list_only_in(before, now, *now.mutable_left());
  return !std::ranges::equal(before.vertices(), now.vertices(), same);
}

}  // namespace twohop
