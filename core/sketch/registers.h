// Operations on whole sketches, vectorised for the CPU found at run time. Every length is a
// multiple of 64, and the two sketches of a call have the same length.

#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/sketch/tally.h"
#include "core/sketch/token.h"

namespace twohop {

using Registers = std::span<uint8_t>;
using RegistersView = std::span<const uint8_t>;

inline constexpr size_t kMaxRegisters = 4096;

inline void AddToken(Registers registers, Token token) {
  registers[token.index] = std::max(registers[token.index], token.value);
}

// Makes `into` the sketch of the union, and returns whether that changed it.
bool Unite(Registers into, RegistersView from);

Tally TallyOf(RegistersView registers);

// The smallest register. No token of that value or less can change the sketch.
uint8_t FloorOf(RegistersView registers);

// Counts of registers. The rest are equal and not empty.
struct Comparison {
  int a_larger = 0;
  int b_larger = 0;
  int both_empty = 0;

  bool operator==(const Comparison&) const = default;
};

Comparison Compare(RegistersView a, RegistersView b);

// Of two sets, each given as a sketch and that of a subset to leave out. The registers are sorted
// by where their best token lies. The rest are masked, and count for neither set.
struct MaskedComparison {
  int in_union() const { return a_larger + b_larger + equal + masked_in_one; }
  bool operator==(const MaskedComparison&) const = default;

  // In neither mask.
  int a_larger = 0;
  int b_larger = 0;
  int equal = 0;
  int masked_in_one = 0;  // And in the other set, unmasked.
  int both_empty = 0;
};

MaskedComparison CompareMasked(RegistersView a, RegistersView a_mask, RegistersView b,
                               RegistersView b_mask);

// The instruction set in use, such as "AVX2".
const char* SimdTarget();

}  // namespace twohop
