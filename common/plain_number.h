#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "common/numbers.h"

namespace twohop {

// This stands in for std::optional, whose copies stall the processor for longer than parsing takes.
inline constexpr uint64_t kNotPlain = UINT64_MAX;

// A run of digits at the start of a text.
struct Digits {
  size_t size;
  uint64_t
      number;  // That of which they are the plain decimal form, with no leading zero; or kNotPlain.
};

// Those among the first eight bytes, with any leading zeros. It takes them at once, since a loop
// would mispredict its end for nearly every id of a file.
[[gnu::always_inline]] inline Digits ScanEightBytes(std::string_view text) {
  static_assert(std::endian::native == std::endian::little);
  constexpr uint64_t kEachByte = 0x0101010101010101;
  uint64_t word = 0;
  if (text.size() >= 8) [[likely]] {
    std::memcpy(&word, text.data(), 8);
  } else {
    for (size_t i = 0; i < text.size(); ++i)
      word |= uint64_t{static_cast<uint8_t>(text[i])} << (8 * i);
  }
  // Digits become 0 to 9, and any other byte then has its top bit set with or without 0x76 added.
  word ^= '0' * kEachByte;
  const size_t size = std::countr_zero((word | (word + 0x76 * kEachByte)) & 0x80 * kEachByte) / 8U;
  if (size == 0) return {0, 0};
  // The shift puts zeros before them. Each step then joins groups: into twos, fours and all eight.
  word <<= 8 * (8 - size);
  word = (word * (10 << 8 | 1) >> 8) & 0x00ff00ff00ff00ff;
  word = (word * (100 << 16 | 1) >> 16) & 0x0000ffff0000ffff;
  return {size, word * (uint64_t{10'000} << 32 | 1) >> 32};
}

// Reads on after the first eight digits.
[[gnu::noinline]] inline Digits ScanMoreDigits(std::string_view text, Digits digits) {
  static constexpr std::array<uint32_t, 9> kTens = {
      1, 10, 100, 1000, 10'000, 100'000, 1'000'000, 10'000'000, 100'000'000};
  for (Digits more = digits; more.size == 8;) {
    more = ScanEightBytes(text.substr(digits.size));
    digits = {digits.size + more.size, digits.number * kTens[more.size] + more.number};
  }
  if (digits.size > 19) digits.number = ParseCount(text.substr(0, digits.size)).value_or(kNotPlain);
  return digits;
}

[[gnu::always_inline]] inline Digits ScanDigits(std::string_view text) {
  Digits digits = ScanEightBytes(text);
  if (digits.size == 8) digits = ScanMoreDigits(text, digits);
  if (digits.size == 0 || (text[0] == '0' && digits.size > 1)) [[unlikely]]
    digits.number = kNotPlain;
  return digits;
}

// The number of which `id` is the plain decimal form, or kNotPlain if there is none below that.
inline uint64_t AsPlainNumber(std::string_view id) {
  const Digits digits = ScanDigits(id);
  return digits.size == id.size() ? digits.number : kNotPlain;
}

}  // namespace twohop
