#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>

#include "core/sketch/vertex_hash.h"

namespace twohop {

// The hashes that have changed the sketch of a hub's 1-ball since its last flush. Only the seven
// highest are kept. If a target's smallest register is above all the others, those seven are all
// that it needs; any other target gets the whole sketch. Zero bytes are an empty delta.
class alignas(32) HubDelta {
 public:
  // A delta whose hashes are unknown, so that every target gets the whole sketch.
  static HubDelta Everything() {
    HubDelta delta;
    delta.rest_max_ = UINT8_MAX;
    return delta;
  }

  void Add(VertexHash hash) {
    if (count_ < highest_.size()) {
      highest_[count_++] = hash;
      return;
    }
    if (hash.value <= rest_max_) return;
    VertexHash& lowest = *std::ranges::min_element(highest_, {}, &VertexHash::value);
    if (hash.value > lowest.value) std::swap(hash, lowest);
    rest_max_ = std::max(rest_max_, hash.value);
  }

  std::span<const VertexHash> highest() const { return {highest_.data(), count_}; }
  // The largest value among the hashes that were not kept, or 0 if all were.
  uint8_t rest_max() const { return rest_max_; }

 private:
  std::array<VertexHash, 7> highest_{};
  uint8_t count_ = 0;
  uint8_t rest_max_ = 0;
};

}  // namespace twohop
