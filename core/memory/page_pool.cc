#include "core/memory/page_pool.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <utility>

namespace twohop {

std::byte* PagePool::Allocate(size_t bytes) {
  assert(std::has_single_bit(bytes));
  used_bytes_ += bytes;
  if (bytes >= kHugePageBytes) return Map(bytes);

  const int order = std::countr_zero(bytes);
  if (std::byte* run = Take(kept_, order)) {
    kept_bytes_ -= bytes;
    return run;
  }
  if (std::byte* run = Take(released_, order)) return run;
  released_[kChunkOrder].push_back(Map(kHugePageBytes));
  has_new_chunk_ = true;
  return Take(released_, order);
}

void PagePool::Free(std::byte* run, size_t bytes) {
  used_bytes_ -= bytes;
  if (bytes >= kHugePageBytes) {
    std::erase_if(mappings_, [run](const Pages& pages) { return pages.get() == run; });
    return;
  }
  kept_[std::countr_zero(bytes)].push_back(run);
  kept_bytes_ += bytes;
  if (kept_bytes_ > std::max(kHugePageBytes / 2, used_bytes_ / 2)) Trim();
}

void PagePool::Trim() {
  // A huge page makes the whole of a new chunk resident, even the runs that were never handed out.
  const bool all = std::exchange(has_new_chunk_, false);
  for (int order = 0; order < kChunkOrder; ++order) {
    for (; all && !released_[order].empty(); released_[order].pop_back())
      kept_[order].push_back(released_[order].back());
    for (std::byte* run : kept_[order]) {
      AvoidHugePageAt(run);
      ReleasePages(run, size_t{1} << order);
      released_[order].push_back(run);
    }
    kept_[order].clear();
  }
  kept_bytes_ = 0;
}

// Takes the smallest run that will do, and puts back its unused halves.
std::byte* PagePool::Take(FreeLists& lists, int order) {
  int found = order;
  while (found <= kChunkOrder && lists[found].empty()) ++found;
  if (found > kChunkOrder) return nullptr;
  std::byte* run = lists[found].back();
  lists[found].pop_back();
  while (found-- > order) lists[found].push_back(run + (size_t{1} << found));
  return run;
}

std::byte* PagePool::Map(size_t bytes) {
  return mappings_.emplace_back(MapPages(bytes, used_bytes_)).get();
}

}  // namespace twohop
