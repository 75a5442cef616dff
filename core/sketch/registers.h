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

// The instruction set in use, such as "AVX2".
const char* SimdTarget();

}  // namespace twohop
