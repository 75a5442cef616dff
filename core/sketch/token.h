// The sketch is a generalised HyperLogLog with base b = 2^(1/8) (Ertl, "SetSketch", 2021): one byte
// for each register, holding the largest value of the tokens that fell on it, or 0.

#pragma once

#include <cstdint>

namespace twohop {

// What one vertex adds to a sketch.
struct alignas(4) Token {
  uint16_t index = 0;
  uint8_t value = 0;  // 1 + floor(-log_b U), for U uniform in (0, 1).
};

// The token of the vertex with this Key::word. It is computed in integers, so every CPU gives the
// same one. Stored sketches depend on it for ever.
Token TokenOf(uint64_t word, uint64_t seed, int registers);

}  // namespace twohop
