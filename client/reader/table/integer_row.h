#pragma once

// A scanner for the commonest row, two whole numbers and perhaps further numbers. It works on raw
// bytes, so such a row needs no search for its end, no decoding and no general splitting.

#include "client/reader/edges/edge_sink.h"
#include "common/plain_number.h"

namespace twohop {

// Scans a row of exactly `width` unpadded numbers that ends in LF or CRLF, and returns its size
// with the line end, or 0 if there is none. `third` is its third number, if that is a plain one.
[[gnu::always_inline]] inline size_t ScanIntegerRow(std::string_view text, char separator,
                                                    size_t width, IntegerRow& row,
                                                    uint64_t& third) {
  size_t end = 0;
  const auto skips = [&](char c) {
    const bool found = end < text.size() && text[end] == c;
    if (found) ++end;
    return found;
  };
  const auto takes = [&](uint64_t& number) __attribute__((always_inline)) {
    const auto [size, value] = ScanDigits({text.data() + end, text.size() - end});
    number = value;
    end += size;
    return size > 0;
  };
  if (!takes(row.numbers[0]) || !skips(separator)) return 0;
  row.source = {text.data(), end - 1};
  if (!takes(row.numbers[1])) return 0;
  row.target = {row.source.end() + 1, text.begin() + end};
  for (uint64_t column = 2, other = 0; column < width; ++column) {
    if (!skips(separator)) return 0;
    const bool negative = skips('-');
    if (!takes(column == 2 ? third : other)) return 0;
    if (((skips('.') && takes(other)) || negative) && column == 2) third = kNotPlain;
  }
  skips('\r');
  return skips('\n') ? end : 0;
}

}  // namespace twohop
