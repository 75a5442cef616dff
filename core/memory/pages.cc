#include "core/memory/pages.h"

#include <sys/mman.h>

#include <cstdint>
#include <new>

namespace twohop {

void Unmap::operator()(std::byte* start) const { munmap(start, bytes); }

Pages MapPages(size_t bytes, bool huge) {
  void* mapped = mmap(nullptr, bytes + kHugePageBytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();

  // Trimming the spare page so that the result ends as high as it can lets the kernel join it to
  // the mapping above, which keeps a large graph under the limit on mappings.
  const size_t before = kHugePageBytes - reinterpret_cast<uintptr_t>(mapped) % kHugePageBytes;
  std::byte* start = static_cast<std::byte*>(mapped) + before;
  munmap(mapped, before);
  if (before < kHugePageBytes) munmap(start + bytes, kHugePageBytes - before);

  madvise(start, bytes, huge ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
  return {start, Unmap{bytes}};
}

}  // namespace twohop
