#include "core/sketch/registers.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

// Highway includes this file again for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sketch/registers.cc"
#include <hwy/foreach_target.h>  // NOLINT(misc-header-include-cycle)
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace twohop::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Bytes = hn::CappedTag<uint8_t, 64>;
using Words = hn::CappedTag<uint32_t, 16>;

bool Unite(Registers into, RegistersView from) {
  const Bytes d;
  auto changes = hn::Zero(d);
  for (size_t i = 0; i < into.size(); i += hn::Lanes(d)) {
    const auto before = hn::LoadU(d, &into[i]);
    changes = hn::Or(changes, hn::SaturatedSub(hn::LoadU(d, &from[i]), before));
  }
  // Most unions change nothing. Not storing then keeps the cache lines clean.
  if (hn::AllTrue(d, hn::Eq(changes, hn::Zero(d)))) return false;
  for (size_t i = 0; i < into.size(); i += hn::Lanes(d)) {
    hn::StoreU(hn::Max(hn::LoadU(d, &into[i]), hn::LoadU(d, &from[i])), d, &into[i]);
  }
  return true;
}

#if HWY_TARGET == HWY_SCALAR

uint64_t SumOfWeights(RegistersView registers) {
  uint64_t sum = 0;
  for (const uint8_t value : registers) sum += WeightOf(value);
  return sum;
}

#else

uint64_t SumOfWeights(RegistersView registers) {
  const Words d;
  const hn::Rebind<uint8_t, Words> narrow;
  const hn::Repartition<uint8_t, Words> bytes;
  // A byte shuffle puts the mantissa in the top byte of each word, and entry 8, a zero, in the
  // rest.
  alignas(16) static constexpr auto kTable = [] {
    std::array<uint8_t, 16> table{};
    std::ranges::copy(kMantissas, table.begin());
    return table;
  }();
  const auto table = hn::BitCast(d, hn::LoadDup128(bytes, kTable.data()));

  // The weights' halves are summed apart, so that neither sum overflows.
  auto low = hn::Zero(d);
  auto high = hn::Zero(d);
  for (size_t i = 0; i < registers.size(); i += hn::Lanes(d)) {
    const auto value = hn::PromoteTo(d, hn::LoadU(narrow, &registers[i]));
    const auto index =
        hn::OrAnd(hn::Set(d, 0x080808), hn::ShiftLeft<24>(value), hn::Set(d, 7 << 24));
    const auto weight = hn::Shr(hn::TableLookupBytes(table, index), hn::ShiftRight<3>(value));
    low = hn::Add(low, hn::And(weight, hn::Set(d, 0xffff)));
    high = hn::Add(high, hn::ShiftRight<16>(weight));
  }
  return (uint64_t{hn::GetLane(hn::SumOfLanes(d, high))} << 16) +
         hn::GetLane(hn::SumOfLanes(d, low));
}

#endif

RegisterSum RegisterSumOf(RegistersView registers) {
  const Bytes d;
  uint64_t empty = 0;
  for (size_t i = 0; i < registers.size(); i += hn::Lanes(d)) {
    empty += hn::CountTrue(d, hn::Eq(hn::LoadU(d, &registers[i]), hn::Zero(d)));
  }
  return {empty, SumOfWeights(registers) - empty * WeightOf(0)};
}

#if HWY_TARGET == HWY_SCALAR

uint64_t WhereLarger(const uint8_t* a, const uint8_t* b) {
  uint64_t bits = 0;
  for (int i = 0; i < 64; ++i) bits |= uint64_t{a[i] > b[i] ? 1U : 0U} << i;
  return bits;
}

#else

// Returns a bit for each of 64 registers, which is set where `a` has the larger.
HWY_INLINE uint64_t WhereLarger(const uint8_t* a, const uint8_t* b) {
  const Bytes d;
  std::array<uint8_t, 16> bits;
  for (size_t i = 0; i < 64; i += hn::Lanes(d)) {
    const auto gain = hn::SaturatedSub(hn::LoadU(d, a + i), hn::LoadU(d, b + i));
    hn::StoreMaskBits(d, hn::Eq(gain, hn::Zero(d)), &bits[i / 8]);
  }
  uint64_t unchanged = 0;
  std::memcpy(&unchanged, bits.data(), sizeof(unchanged));
  return ~unchanged;
}

#endif

// A union seldom raises more than a few registers, which are quicker to take one by one.
uint8_t UniteAndSum(Registers into, RegistersView from, RegisterSum& sum) {
  std::array<uint64_t, kMaxRegisters / 64> raised;
  uint64_t blocks_raised = 0;
  size_t count = 0;
  for (size_t block = 0; block < into.size() / 64; ++block) {
    raised[block] = WhereLarger(&from[64 * block], &into[64 * block]);
    blocks_raised |= uint64_t{raised[block] != 0 ? 1U : 0U} << block;
    count += std::popcount(raised[block]);
  }
  if (count > into.size() / 16) {
    Unite(into, from);
    sum = RegisterSumOf(into);
    return 0;
  }
  uint8_t lowest = kNothingReplaced;
  RegisterSum new_sum = sum;
  for (; count > 0; --count) {
    const int block = std::countr_zero(blocks_raised);
    const size_t i = 64 * block + std::countr_zero(raised[block]);
    raised[block] &= raised[block] - 1;
    blocks_raised &= blocks_raised - (raised[block] == 0 ? 1 : 0);
    lowest = std::min(lowest, into[i]);
    new_sum.Change(into[i], from[i]);
    into[i] = from[i];
  }
  sum = new_sum;
  return lowest;
}

AnchoredSums SumAroundAnchor(RegistersView set, RegistersView anchor) {
  const Bytes d;
  alignas(64) std::array<uint8_t, kMaxRegisters> all;
  alignas(64) std::array<uint8_t, kMaxRegisters> above;
  for (size_t i = 0; i < set.size(); i += hn::Lanes(d)) {
    const auto from_set = hn::LoadU(d, &set[i]);
    const auto from_anchor = hn::LoadU(d, &anchor[i]);
    hn::Store(hn::Max(from_set, from_anchor), d, &all[i]);
    hn::Store(hn::IfThenElseZero(hn::Gt(from_set, from_anchor), from_set), d, &above[i]);
  }
  return {RegisterSumOf({all.data(), set.size()}), RegisterSumOf({above.data(), set.size()})};
}

uint8_t MinRegisterOf(RegistersView registers) {
  // Highway 1.0 has no minimum across byte lanes. The compiler vectorises this loop for the target.
  uint8_t min_register = UINT8_MAX;
  for (const uint8_t value : registers) min_register = std::min(min_register, value);
  return min_register;
}

// The inner loop reads one cache line of each sketch, so their cache misses overlap.
uint8_t UniteAll(Registers into, std::span<const uint8_t* const> from) {
  const Bytes d;
  for (size_t i = 0; i < into.size(); i += hn::Lanes(d)) {
    auto largest = hn::LoadU(d, &into[i]);
    for (const uint8_t* sketch : from) largest = hn::Max(largest, hn::LoadU(d, sketch + i));
    hn::StoreU(largest, d, &into[i]);
  }
  return MinRegisterOf(into);
}

Comparison Compare(RegistersView a, RegistersView b) {
  const Bytes d;
  size_t a_larger = 0;
  size_t b_larger = 0;
  size_t both_empty = 0;
  for (size_t i = 0; i < a.size(); i += hn::Lanes(d)) {
    const auto from_a = hn::LoadU(d, &a[i]);
    const auto from_b = hn::LoadU(d, &b[i]);
    a_larger += hn::CountTrue(d, hn::Gt(from_a, from_b));
    b_larger += hn::CountTrue(d, hn::Gt(from_b, from_a));
    both_empty += hn::CountTrue(d, hn::Eq(hn::Or(from_a, from_b), hn::Zero(d)));
  }
  return {static_cast<int>(a_larger), static_cast<int>(b_larger), static_cast<int>(both_empty)};
}

int Count(hn::Mask<Bytes> mask) { return static_cast<int>(hn::CountTrue(Bytes(), mask)); }

MaskedComparison CompareMasked(RegistersView a, RegistersView a_mask, RegistersView b,
                               RegistersView b_mask) {
  const Bytes d;
  MaskedComparison counts;
  for (size_t i = 0; i < a.size(); i += hn::Lanes(d)) {
    const auto from_a = hn::LoadU(d, &a[i]);
    const auto from_b = hn::LoadU(d, &b[i]);
    const auto best = hn::Max(from_a, from_b);
    const auto beyond_a = hn::Gt(best, hn::LoadU(d, &a_mask[i]));
    const auto beyond_b = hn::Gt(best, hn::LoadU(d, &b_mask[i]));
    const auto in_a = hn::And(beyond_a, hn::Eq(from_a, best));
    const auto in_b = hn::And(beyond_b, hn::Eq(from_b, best));
    counts.a_larger += Count(hn::AndNot(in_b, hn::And(in_a, beyond_b)));
    counts.b_larger += Count(hn::AndNot(in_a, hn::And(in_b, beyond_a)));
    counts.equal += Count(hn::And(in_a, in_b));
    counts.masked_in_one += Count(hn::Or(hn::AndNot(beyond_b, in_a), hn::AndNot(beyond_a, in_b)));
    counts.both_empty += Count(hn::Eq(best, hn::Zero(d)));
  }
  return counts;
}

const char* SimdTarget() { return hwy::TargetName(HWY_TARGET); }

}  // namespace
}  // namespace twohop::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twohop {

HWY_EXPORT(Unite);
HWY_EXPORT(UniteAndSum);
HWY_EXPORT(UniteAll);
HWY_EXPORT(RegisterSumOf);
HWY_EXPORT(SumAroundAnchor);
HWY_EXPORT(MinRegisterOf);
HWY_EXPORT(Compare);
HWY_EXPORT(CompareMasked);
HWY_EXPORT(SimdTarget);

bool Unite(Registers into, RegistersView from) { return HWY_DYNAMIC_DISPATCH(Unite)(into, from); }
uint8_t UniteAndSum(Registers into, RegistersView from, RegisterSum& sum) {
  return HWY_DYNAMIC_DISPATCH(UniteAndSum)(into, from, sum);
}
uint8_t UniteAll(Registers into, std::span<const uint8_t* const> from) {
  return HWY_DYNAMIC_DISPATCH(UniteAll)(into, from);
}
RegisterSum RegisterSumOf(RegistersView registers) {
  return HWY_DYNAMIC_DISPATCH(RegisterSumOf)(registers);
}
uint8_t MinRegisterOf(RegistersView registers) {
  return HWY_DYNAMIC_DISPATCH(MinRegisterOf)(registers);
}
AnchoredSums SumAroundAnchor(RegistersView set, RegistersView anchor) {
  return HWY_DYNAMIC_DISPATCH(SumAroundAnchor)(set, anchor);
}
Comparison Compare(RegistersView a, RegistersView b) { return HWY_DYNAMIC_DISPATCH(Compare)(a, b); }
MaskedComparison CompareMasked(RegistersView a, RegistersView a_mask, RegistersView b,
                               RegistersView b_mask) {
  return HWY_DYNAMIC_DISPATCH(CompareMasked)(a, a_mask, b, b_mask);
}
const char* SimdTarget() { return HWY_DYNAMIC_DISPATCH(SimdTarget)(); }

}  // namespace twohop
#endif
