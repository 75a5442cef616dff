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

// How many of those steps a word is at or below, by its first five bits. The steps are far enough
// apart that only one of them needs comparing with the whole word.
struct Eighths {
  uint64_t step = 0;
  int above_step = 0;
};
constexpr int kEighthsShift = 59;
constexpr auto kEighthsByTopBits = [] {
  std::array<Eighths, 32> table{};
  for (uint64_t top = 0; top < table.size(); ++top) {
    for (const uint64_t step : kEighthsOfAnOctave) {
      if (step >> kEighthsShift > top) ++table[top].above_step;
      if (step >> kEighthsShift == top) table[top].step = step;
    }
  }
  return table;
}();

// These bits of the hash choose the register, and the rest give U.
constexpr uint64_t kIndexBits = 0xfff;

}  // namespace

VertexHash HashVertex(uint64_t word, uint64_t seed, int registers) {
  static_assert(std::endian::native == std::endian::little);
  const uint64_t hash = XXH64(&word, sizeof(word), seed);
  const uint64_t uniform = hash | kIndexBits;
  const int octaves = std::countl_zero(uniform);
  const uint64_t scaled = uniform << octaves;
  const Eighths& eighths = kEighthsByTopBits[scaled >> kEighthsShift];
  const int value = 1 + 8 * octaves + eighths.above_step + (scaled <= eighths.step ? 1 : 0);
  return {.index = static_cast<uint16_t>(hash & (registers - 1)),
          .value = static_cast<uint8_t>(std::min(value, 255))};
}

}  // namespace twohop
