#include "core/memory/pages.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <new>
#include <tuple>
#include <utility>

namespace twohop {
namespace {

int AdviceFor(size_t total_bytes) {
  return total_bytes > kHugePageBytes ? MADV_HUGEPAGE : MADV_NOHUGEPAGE;
}

size_t RoundUp(size_t bytes, size_t unit) { return (bytes + unit - 1) / unit * unit; }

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

void ResizePages(Pages& pages, size_t bytes) {
  bytes = RoundUp(std::max<size_t>(bytes, 1), kHugePageBytes);
  if (bytes == pages.get_deleter().bytes) return;
  Pages resized = MapPages(bytes, bytes);
  const size_t held = pages.get_deleter().bytes;
  if (held == kHugePageBytes && bytes > held) {
    // The first rows are the busiest, and only a copy moves them to a huge page.
    std::memcpy(resized.get(), pages.get(), held);
  } else if (pages != nullptr) {
    if (mremap(pages.get(), held, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, resized.get()) ==
        MAP_FAILED) {
      throw std::bad_alloc();
    }
    std::ignore = pages.release();
    madvise(resized.get(), bytes, AdviceFor(bytes));
  }
  pages = std::move(resized);
}

void ReleasePages(std::byte* start, size_t bytes) {
  static const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  const auto address = reinterpret_cast<uintptr_t>(start);
  const size_t head = std::min(bytes, RoundUp(address, page) - address);
  const size_t whole = (bytes - head) / page * page;
  std::memset(start, 0, head);
  if (whole > 0) madvise(start + head, whole, MADV_DONTNEED);
  std::memset(start + head + whole, 0, bytes - head - whole);
}

void AvoidHugePageAt(std::byte* address) {
  madvise(address - reinterpret_cast<uintptr_t>(address) % kHugePageBytes, kHugePageBytes,
          MADV_NOHUGEPAGE);
}

}  // namespace twohop
