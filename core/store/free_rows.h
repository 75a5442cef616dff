#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>

#include "core/memory/column.h"
#include "core/store/vertex.h"

namespace twohop {

// The rows of erased vertices, which are given out again lowest first. It has a bit for each row,
// and a min-heap of the blocks of rows in which any is set.
class FreeRows {
 public:
  void Add(Row row) {
    const uint32_t block = row / kRowsPerBlock;
    bits_.Resize(block + 1);
    if (IsEmpty(block)) {
      blocks_.Append() = block;
      std::ranges::push_heap(blocks_.items(), std::greater());
    }
    bits_.Row(block)[row % kRowsPerBlock / 64] |= uint64_t{1} << row % 64;
  }

  // There must be one.
  Row TakeLowest() {
    const uint32_t block = blocks_[0];
    const std::span<uint64_t> words = bits_.Row(block);
    const auto word = std::ranges::find_if(words, std::identity());
    const auto index = static_cast<uint32_t>(word - words.begin());
    const Row row = block * kRowsPerBlock + 64 * index + std::countr_zero(*word);
    *word &= *word - 1;
    if (std::none_of(word, words.end(), std::identity())) {
      std::ranges::pop_heap(blocks_.items(), std::greater());
      blocks_.Truncate(blocks_.size() - 1);
    }
    return row;
  }

  void Clear() {
    bits_.Truncate(0);
    blocks_.Truncate(0);
  }
  size_t MemoryBytes() const { return bits_.MemoryBytes() + blocks_.MemoryBytes(); }

 private:
  static constexpr uint32_t kRowsPerBlock = 512;

  bool IsEmpty(uint32_t block) const {
    uint64_t any = 0;
    for (const uint64_t word : bits_.Row(block).first<kRowsPerBlock / 64>()) any |= word;
    return any == 0;
  }

  Column<uint64_t> bits_{kRowsPerBlock / 64};
  Column<uint32_t> blocks_;
};

}  // namespace twohop
