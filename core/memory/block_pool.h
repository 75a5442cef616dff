#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "core/memory/pages.h"

namespace twohop {

// Hands out blocks whose size is a power of two, each aligned to its size, with no header.
// Destroying the pool frees them all. Not thread-safe.
class BlockPool {
 public:
  // The contents are unspecified. `count * sizeof(T)` is a power of two, and at least 8.
  template <typename T>
  std::span<T> Allocate(size_t count) {
    return {static_cast<T*>(AllocateBytes(count * sizeof(T))), count};
  }

  // `block` is exactly what Allocate returned.
  template <typename T>
  void Free(std::span<T> block) {
    FreeBytes(block.data(), block.size_bytes());
  }

  size_t MemoryBytes() const { return bytes_; }

 private:
  struct FreeBlock {
    FreeBlock* next;
  };

  static constexpr int kChunkOrder = 21;
  static_assert(size_t{1} << kChunkOrder == kHugePageBytes);

  void* AllocateBytes(size_t bytes);
  void FreeBytes(void* block, size_t bytes);
  std::byte* Map(size_t bytes);

  std::array<FreeBlock*, kChunkOrder> free_{};  // The free lists, by log2 of the block size.
  std::vector<Pages> pages_;
  size_t bytes_ = 0;
};

}  // namespace twohop
