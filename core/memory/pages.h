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

// Zeroed memory straight from the kernel, aligned to a huge page. Asking for huge pages spares a
// TLB miss on each random access, at the price of 2 MiB for the first byte touched.
Pages MapPages(size_t bytes, bool huge);

}  // namespace twohop
