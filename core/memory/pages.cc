#include "core/memory/pages.h"

#include <sys/mman.h>

#include <cstdint>
#include <new>
#include <tuple>
#include <utility>

namespace twohop {
namespace {

int AdviceFor(size_t total_bytes) {
  return total_bytes > (size_t{64} << 20) ? MADV_HUGEPAGE : MADV_NOHUGEPAGE;
}

}  // namespace

// munmap stalls the page faults of every other thread while it frees pages, and madvise does not.
void Unmap::operator()(std::byte* start) const {
  madvise(start, bytes, MADV_DONTNEED);
  munmap(start, bytes);
}

Pages MapPages(size_t bytes, size_t total_bytes) {
  void* mapped = mmap(nullptr, bytes + kHugePageBytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();

  // Trimming the spare page so that the result ends as high as it can lets the kernel join it to
  // the mapping above, which keeps a large graph under the limit on mappings.
  const size_t before = kHugePageBytes - reinterpret_cast<uintptr_t>(mapped) % kHugePageBytes;
  std::byte* start = static_cast<std::byte*>(mapped) + before;
  munmap(mapped, before);
  if (before < kHugePageBytes) munmap(start + bytes, kHugePageBytes - before);

  madvise(start, bytes, AdviceFor(total_bytes));
  return {start, Unmap{bytes}};
}

void GrowPages(Pages& pages, size_t bytes) {
  bytes = (bytes + kHugePageBytes - 1) / kHugePageBytes * kHugePageBytes;
  Pages grown = MapPages(bytes, bytes);
  if (pages != nullptr) {
    const size_t held = pages.get_deleter().bytes;
    if (mremap(pages.get(), held, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, grown.get()) ==
        MAP_FAILED) {
      throw std::bad_alloc();
    }
    std::ignore = pages.release();
    madvise(grown.get(), bytes, AdviceFor(bytes));
  }
  pages = std::move(grown);
}

}  // namespace twohop
