#pragma once

// A scanner for the commonest row, two whole numbers and perhaps further numbers. It works on raw
// bytes, so such a row needs no search for its end, no decoding and no general splitting.

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "client/reader/bytes/text.h"

namespace twohop {

struct IntegerRow {
  std::string_view source;
  std::string_view target;
  size_t size = 0;  // With the line end. 0 if the text does not start with such a row.
};

// Where the run of digits at `at` ends.
inline size_t SkipDigits(std::string_view text, size_t at) {
  constexpr uint64_t kEachByte = 0x0101010101010101;
  for (; std::endian::native == std::endian::little && at + 8 <= text.size(); at += 8) {
    uint64_t word = 0;
    std::memcpy(&word, text.data() + at, 8);
    // Digits become 0 to 9, and any other byte then has its top bit set with or without 0x76 added.
    word ^= '0' * kEachByte;
    const uint64_t others = (word | (word + 0x76 * kEachByte)) & 0x80 * kEachByte;
    if (others != 0) return at + std::countr_zero(others) / 8;
  }
  while (at < text.size() && IsDigit(text[at])) ++at;
  return at;
}

// Scans a row of exactly `width` unpadded numbers that ends in LF or CRLF. `separator` must be no
// part of a number.
inline IntegerRow ScanIntegerRow(std::string_view text, char separator, size_t width) {
  const auto holds = [text](size_t at, char c) { return at < text.size() && text[at] == c; };
  const size_t first = SkipDigits(text, 0);
  if (first == 0 || !holds(first, separator)) return {};
  const size_t second = SkipDigits(text, first + 1);
  if (second == first + 1) return {};
  size_t end = second;
  for (size_t column = 2; column < width; ++column) {
    if (!holds(end, separator)) return {};
    const size_t start = end + (holds(end + 1, '-') ? 2 : 1);
    end = SkipDigits(text, start);
    if (end == start) return {};
    if (holds(end, '.')) end = SkipDigits(text, end + 1);
  }
  if (holds(end, '\r')) ++end;
  if (!holds(end, '\n')) return {};
  return {text.substr(0, first), text.substr(first + 1, second - first - 1), end + 1};
}

}  // namespace twohop
