#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "common/numbers.h"

namespace twohop {

// This stands in for std::optional, whose copies stall the processor for longer than parsing takes.
inline constexpr uint64_t kNotPlain = UINT64_MAX;

// Reads 1 to 8 digits all at once. A loop would mispredict its end for nearly every id of a file.
[[gnu::always_inline]] inline uint64_t ParseShortCount(std::string_view text) {
  constexpr uint64_t kEachByte = 0x0101010101010101;
  const size_t size = text.size();
  const auto load = [&](size_t at, size_t count) {
    uint32_t bytes = 0;
    std::memcpy(&bytes, &text[at], count);
    return uint64_t{bytes} << (8 * at);
  };
  // The loads overlap, so that none reads past the text.
  uint64_t word = size >= 4 ? load(0, 4) | load(size - 4, 4)
                            : load(0, 1) | load(size / 2, 1) | load(size - 1, 1);
  // Digits become 0 to 9, and the shift puts zeros before them.
  word = (word ^ '0' * kEachByte) << (8 * (8 - size));
  if (((word | (word + 0x76 * kEachByte)) & 0x80 * kEachByte) != 0) return kNotPlain;
  // Each step joins neighbouring groups of digits: into twos, into fours, and into all eight.
  word = (word * (10 << 8 | 1) >> 8) & 0x00ff00ff00ff00ff;
  word = (word * (100 << 16 | 1) >> 16) & 0x0000ffff0000ffff;
  return word * (uint64_t{10'000} << 32 | 1) >> 32;
}

// The number of which `id` is the plain decimal form, with no sign and no leading zero.
// Returns kNotPlain if there is none below that.
[[gnu::always_inline]] inline uint64_t AsPlainNumber(std::string_view id) {
  if (id.empty() || (id[0] == '0' && id.size() > 1)) return kNotPlain;
  const bool is_short = std::endian::native == std::endian::little && id.size() <= 8;
  return is_short ? ParseShortCount(id) : ParseCount(id).value_or(kNotPlain);
}

}  // namespace twohop
