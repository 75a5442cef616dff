#pragma once

#include <cstddef>
#include <memory>

namespace twohop {

inline constexpr size_t kHugePageBytes = size_t{2} << 20;

struct Unmap {
  size_t bytes = 0;
  void operator()(std::byte* start) const;
};

using Pages = std::unique_ptr<std::byte, Unmap>;

// Maps zeroed memory, aligned to a huge page, for a structure that will then hold `total_bytes`.
// Only a large structure gets huge pages. They save TLB misses, but the first touch of each can
// take milliseconds, during which queries wait.
Pages MapPages(size_t bytes, size_t total_bytes);

// Makes `pages`, which may be null, hold at least `bytes`. The contents that fit stay, perhaps at a
// new address.
void ResizePages(Pages& pages, size_t bytes);

// Zeroes a range of mapped memory, and gives the whole pages in it back to the system.
void ReleasePages(std::byte* start, size_t bytes);
// Keeps the kernel from filling in released pages to make a huge page around this address.
void AvoidHugePageAt(std::byte* address);

}  // namespace twohop
