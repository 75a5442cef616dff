// METIS starts with "vertices edges [format [weights]]". Line i then lists the neighbours of vertex
// i, so that each edge shows twice.

#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "client/reader/forms/words.h"

namespace twohop {

struct MetisHeader {
  // Unset if `words` are no such line.
  static std::optional<MetisHeader> Parse(const Words& words);

  // Replaces `neighbours` with those on the line of `vertex`. False if it is no such line.
  bool ReadList(uint64_t vertex, const Words& words, std::vector<uint64_t>& neighbours) const;

  uint64_t vertices = 0;
  uint64_t edges = 0;
  size_t first = 0;  // The number of sizes and weights before a vertex's neighbours.
  size_t step = 1;   // 2 if each neighbour is followed by a weight.
};

// How well the first rows of a file, blank ones included, fit METIS.
enum class MetisFit : uint8_t { kNo, kPossible, kSure };
MetisFit FitMetis(std::span<const Words> rows, bool complete);

}  // namespace twohop
