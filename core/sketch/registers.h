// Operations on whole sketches, vectorised for the CPU found at run time. Every length is a
// multiple of 64, and the two sketches of a call have the same length.

#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/sketch/register_sum.h"
#include "core/sketch/vertex_hash.h"

namespace twohop {

using Registers = std::span<uint8_t>;
using RegistersView = std::span<const uint8_t>;

inline constexpr size_t kMaxRegisters = 4096;

inline void AddHash(Registers registers, VertexHash hash) {
  registers[hash.index] = std::max(registers[hash.index], hash.value);
}

// Makes `into` the sketch of the union, and returns whether that changed it.
bool Unite(Registers into, RegistersView from);

// The same, and keeps `sum` that of `into`. Returns a lower bound on the values that it replaced.
inline constexpr uint8_t kNothingReplaced = UINT8_MAX;
uint8_t UniteAndSum(Registers into, RegistersView from, RegisterSum& sum);
// Unites many sketches, each as long as `into`. Returns the smallest register.
uint8_t UniteAll(Registers into, std::span<const uint8_t* const> from);

RegisterSum RegisterSumOf(RegistersView registers);

// The sums of the larger of each pair of registers, and of only those where `set` has the larger.
struct AnchoredSums {
  RegisterSum all;
  RegisterSum above;  // The other registers count as empty.
};

AnchoredSums SumAroundAnchor(RegistersView set, RegistersView anchor);

// Returns the smallest register. No hash with that value or less can change the sketch.
uint8_t MinRegisterOf(RegistersView registers);

// How many registers of two sketches compare in each way. The others are equal and not empty.
struct Comparison {
  int a_larger = 0;
  int b_larger = 0;
  int both_empty = 0;

  bool operator==(const Comparison&) const = default;
};

Comparison Compare(RegistersView a, RegistersView b);

// Compares two sets, each given as a sketch and the sketch of a subset to leave out (its mask). For
// example, L2 is B2 masked by B1. Each register is classed by where the vertex with its largest
// value lies. A register that is in no class here is masked for both sets.
struct MaskedComparison {
  int in_union() const { return a_larger + b_larger + equal + masked_in_one; }
  bool operator==(const MaskedComparison&) const = default;

  // These three count registers whose vertex is in neither mask.
  int a_larger = 0;
  int b_larger = 0;
  int equal = 0;
  int masked_in_one = 0;  // The vertex is in one set's mask, and is a member of the other set.
  int both_empty = 0;
};

MaskedComparison CompareMasked(RegistersView a, RegistersView a_mask, RegistersView b,
                               RegistersView b_mask);

// The instruction set in use, such as "AVX2".
const char* SimdTarget();

}  // namespace twohop
