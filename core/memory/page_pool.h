#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/memory/pages.h"

namespace twohop {

// Hands out runs of pages whose size is a power of two, each aligned to its size or to a huge page.
// It keeps some freed runs for reuse, and gives the rest back to the system. Not thread-safe.
class PagePool {
 public:
  // The contents are unspecified.
  std::byte* Allocate(size_t bytes);
  void Free(std::byte* run, size_t bytes);
  // Gives all freed runs back to the system.
  void Trim();

  size_t kept_bytes() const { return kept_bytes_; }
  size_t MemoryBytes() const { return used_bytes_ + kept_bytes_; }

 private:
  static constexpr int kChunkOrder = 21;
  static_assert(size_t{1} << kChunkOrder == kHugePageBytes);

  // Free runs, by log2 of their size.
  using FreeLists = std::array<std::vector<std::byte*>, kChunkOrder + 1>;

  // Returns null if the lists have no run that is large enough.
  static std::byte* Take(FreeLists& lists, int order);
  std::byte* Map(size_t bytes);

  FreeLists kept_;      // These are still resident.
  FreeLists released_;  // These are only addresses.
  std::vector<Pages> mappings_;
  size_t used_bytes_ = 0;
  size_t kept_bytes_ = 0;
  bool has_new_chunk_ = false;  // Whether one was mapped since the last Trim.
};

}  // namespace twohop
