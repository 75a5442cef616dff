#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "client/reader/bytes/text.h"

namespace twohop {

using Words = std::vector<std::string_view>;

inline constexpr std::string_view kBlanks = " \t";
// What may stand between the numbers in a list of neighbours.
inline constexpr std::string_view kListGaps = " \t,;";

// Replaces `words` with the pieces of `line` between runs of `gaps`. Quotes mean nothing.
inline void SplitWords(std::string_view line, std::string_view gaps, Words& words) {
  const auto is_gap = [gaps](char c) { return c < 'A' && gaps.find(c) != std::string_view::npos; };
  line = TrimPadding(line);
  words.clear();
  for (const char* at = line.begin(); at != line.end();) {
    const char* start = std::find_if_not(at, line.end(), is_gap);
    at = std::find_if(start, line.end(), is_gap);
    if (at != start) words.emplace_back(start, at);
  }
}

}  // namespace twohop
