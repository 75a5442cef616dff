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
  const Bytes bytes;
  const hn::Repartition<uint32_t, Bytes> d;
  alignas(16) static constexpr auto kTable = [] {
    std::array<uint8_t, 16> table{};
    std::ranges::copy(kMantissas, table.begin());
    return table;
  }();
  const auto table = hn::LoadDup128(bytes, kTable.data());
  const auto top = hn::Set(d, 0xff000000);
  const auto bottom = hn::Set(d, 0xff);

  // The whole weights are summed modulo 2^32, and the sum of their high halves restores the rest.
  auto wrapped = hn::Zero(d);
  auto high = hn::Zero(d);
  for (size_t i = 0; i < registers.size(); i += hn::Lanes(bytes)) {
    const auto values = hn::LoadU(bytes, &registers[i]);
    const auto mantissas =
        hn::BitCast(d, hn::TableLookupBytes(table, hn::And(values, hn::Set(bytes, 7))));
    const auto octaves = hn::BitCast(d, hn::ShiftRight<3>(values));
    // Each word holds four registers.
    const auto first = hn::Shr(hn::ShiftLeft<24>(mantissas), hn::And(octaves, bottom));
    const auto second = hn::Shr(hn::And(hn::ShiftLeft<16>(mantissas), top),
                                hn::And(hn::ShiftRight<8>(octaves), bottom));
    const auto third = hn::Shr(hn::And(hn::ShiftLeft<8>(mantissas), top),
                               hn::And(hn::ShiftRight<16>(octaves), bottom));
    const auto fourth = hn::Shr(hn::And(mantissas, top), hn::ShiftRight<24>(octaves));
    wrapped = hn::Add(wrapped, hn::Add(hn::Add(first, second), hn::Add(third, fourth)));
    high = hn::Add(high, hn::Add(hn::ShiftRight<16>(first), hn::ShiftRight<16>(second)));
    high = hn::Add(high, hn::Add(hn::ShiftRight<16>(third), hn::ShiftRight<16>(fourth)));
  }
  const uint64_t high_sum = uint64_t{hn::GetLane(hn::SumOfLanes(d, high))} << 16;
  // AVX-512 adds lanes up as signed numbers, which must not wrap. So this adds their halves.
  const uint32_t wrapped_sum = (hn::GetLane(hn::SumOfLanes(d, hn::ShiftRight<16>(wrapped))) << 16) +
                               hn::GetLane(hn::SumOfLanes(d, hn::And(wrapped, hn::Set(d, 0xffff))));
  return high_sum + static_cast<uint32_t>(wrapped_sum - high_sum);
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

// The inner loop reads a little of each sketch, so their cache misses overlap. A sketch of fewer
// than four vectors has some of them read twice.
uint8_t UniteAll(Registers into, std::span<const uint8_t* const> from) {
  const Bytes d;
  for (size_t i = 0; i < into.size(); i += 4 * hn::Lanes(d)) {
    const auto at = [&](size_t vector) { return (i + vector * hn::Lanes(d)) & (into.size() - 1); };
    auto first = hn::LoadU(d, &into[at(0)]);
    auto second = hn::LoadU(d, &into[at(1)]);
    auto third = hn::LoadU(d, &into[at(2)]);
    auto fourth = hn::LoadU(d, &into[at(3)]);
    for (const uint8_t* sketch : from) {
      first = hn::Max(first, hn::LoadU(d, sketch + at(0)));
      second = hn::Max(second, hn::LoadU(d, sketch + at(1)));
      third = hn::Max(third, hn::LoadU(d, sketch + at(2)));
      fourth = hn::Max(fourth, hn::LoadU(d, sketch + at(3)));
    }
    hn::StoreU(first, d, &into[at(0)]);
    hn::StoreU(second, d, &into[at(1)]);
    hn::StoreU(third, d, &into[at(2)]);
    hn::StoreU(fourth, d, &into[at(3)]);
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
