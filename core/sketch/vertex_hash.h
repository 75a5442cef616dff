// The sketch is a generalised HyperLogLog with base b = 2^(1/8) (Ertl, "SetSketch", 2021). Each
// vertex hashes to one register and a value. A register is a byte that holds the largest value
// hashed to it, or 0 if it is empty.

#pragma once

#include <cstdint>

namespace twohop {

// What one vertex adds to a sketch: `value` for the register at `index`.
struct alignas(4) VertexHash {
  uint16_t index = 0;
  uint8_t value = 0;  // 1 + floor(-log_b U), for U uniform in (0, 1).
};

// The hash is the XXH64 of the vertex's Key::word, with the graph's seed. The register is the hash
// modulo their number, and U is (hash | 0xfff) / 2^64. The arithmetic is in integers, so every CPU
// gives the same result. Stored sketches depend on it, so it must never change.
VertexHash HashVertex(uint64_t word, uint64_t seed, int registers);

}  // namespace twohop
