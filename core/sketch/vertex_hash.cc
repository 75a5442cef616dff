#include "core/sketch/vertex_hash.h"

#include <algorithm>
#include <array>
#include <bit>

#include <xxhash.h>

namespace twohop {
namespace {

// floor(2^64 * b^-j) for j from 1 to 7.
constexpr std::array<uint64_t, 7> kEighthsOfAnOctave = {
    0xeac0c6e7dd24392e, 0xd744fccad69d6af4, 0xc5672a115506dadd, 0xb504f333f9de6484,
    0xa5fed6a9b15138ea, 0x9837f0518db8a96f, 0x8b95c1e3ea8bd6e6};

// These bits of the hash choose the register, and the rest give U.
constexpr uint64_t kIndexBits = 0xfff;

}  // namespace

VertexHash HashVertex(uint64_t word, uint64_t seed, int registers) {
  static_assert(std::endian::native == std::endian::little);
  const uint64_t hash = XXH64(&word, sizeof(word), seed);
  const uint64_t uniform = hash | kIndexBits;
  const int octaves = std::countl_zero(uniform);
  int value = 1 + 8 * octaves;
  for (const uint64_t step : kEighthsOfAnOctave) value += (uniform << octaves) <= step ? 1 : 0;
  return {.index = static_cast<uint16_t>(hash & (registers - 1)),
          .value = static_cast<uint8_t>(std::min(value, 255))};
}

}  // namespace twohop
