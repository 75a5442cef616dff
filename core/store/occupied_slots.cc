#include "core/store/occupied_slots.h"

#include <array>
#include <bit>

// Highway includes this file again for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/store/occupied_slots.cc"
#include <hwy/foreach_target.h>  // NOLINT(misc-header-include-cycle)
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace twohop::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// For each set of empty lanes among eight, as bits, the numbers of the other lanes. Highway 1.0 has
// Compress for this, but under AVX2 that copies its own such table to the stack in every call.
alignas(64) constexpr auto kOccupiedLanes = [] {
  std::array<std::array<uint8_t, 8>, 256> table{};
  for (size_t empty = 0; empty < table.size(); ++empty) {
    size_t count = 0;
    for (uint8_t lane = 0; lane < 8; ++lane) {
      if ((empty >> lane & 1) == 0) table[empty][count++] = lane;
    }
  }
  return table;
}();

size_t CopyOccupied(std::span<const Vertex> slots, Vertex* to) {
  const hn::CappedTag<Vertex, 8> d;
  const hn::Rebind<uint8_t, decltype(d)> narrow;
  size_t count = 0;
  size_t i = 0;
#pragma GCC unroll 4
  for (; i + hn::Lanes(d) <= slots.size(); i += hn::Lanes(d)) {
    const auto some = hn::LoadU(d, &slots[i]);
    std::array<uint8_t, 8> empty;
    hn::StoreMaskBits(d, hn::Eq(some, hn::Set(d, kNoVertex)), empty.data());
    const auto lanes = hn::PromoteTo(d, hn::LoadU(narrow, kOccupiedLanes[empty[0]].data()));
    const auto indices = hn::IndicesFromVec(d, hn::And(lanes, hn::Set(d, hn::MaxLanes(d) - 1)));
    hn::StoreU(hn::TableLookupLanes(some, indices), d, to + count);
    count += hn::Lanes(d) - std::popcount(empty[0]);
  }
  for (const Vertex vertex : slots.subspan(i)) {
    to[count] = vertex;
    count += vertex != kNoVertex ? 1 : 0;
  }
  return count;
}

}  // namespace
}  // namespace twohop::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twohop {

HWY_EXPORT(CopyOccupied);

std::span<Vertex> CopyOccupied(std::span<const Vertex> slots, Vertex* to) {
  return {to, HWY_DYNAMIC_DISPATCH(CopyOccupied)(slots, to)};
}

}  // namespace twohop
#endif
