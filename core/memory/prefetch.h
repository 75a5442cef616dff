// Updates are bound by cache misses. These let the misses of many updates overlap.

#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace twohop {

inline constexpr size_t kCacheLineBytes = 64;
inline constexpr size_t kPrefetchedBytes = 4 * kCacheLineBytes;
// A loop that does little for each item must prefetch this many items ahead to hide a miss.
inline constexpr ptrdiff_t kPrefetchDistance = 48;

inline void Prefetch(const void* address) {
  __builtin_prefetch(address);
  // GCC takes a function that only prefetches for one without effect, and drops the calls to it.
  asm volatile("");
}

// Fetches up to `most_bytes`. The hardware's own prefetcher follows a longer run from there.
template <typename T>
void PrefetchStart(std::span<T> run, size_t most_bytes = kPrefetchedBytes) {
  const auto* bytes = reinterpret_cast<const std::byte*>(run.data());
  for (size_t i = 0; i < most_bytes && i < run.size_bytes(); i += kCacheLineBytes) {
    Prefetch(bytes + i);
  }
}

// Passes each item through the steps, with a gap of some items between one step and the next. The
// first prefetches, any others read what was fetched in order to prefetch more, and the last finds
// all of it in cache. The middle items have a loop of their own, which spares them the checks.
template <typename T, typename... Steps>
void Pipeline(std::span<T> items, Steps... steps) {
  constexpr auto kGaps = static_cast<ptrdiff_t>(sizeof...(Steps) - 1);
  constexpr ptrdiff_t kGap = kPrefetchDistance / kGaps;
  const auto size = std::ssize(items);
  T* const item = items.data();
  const auto run = [&](ptrdiff_t from, ptrdiff_t to, auto& step) {
    for (ptrdiff_t i = from; i < std::min(to, size); ++i) step(item[i]);
  };
  ptrdiff_t lead = (kGaps + 1) * kGap;
  (run(0, lead -= kGap, steps), ...);
  ptrdiff_t done = 0;
  for (; done + kGaps * kGap < size; ++done) {
    ptrdiff_t i = done + (kGaps + 1) * kGap;
    (steps(item[i -= kGap]), ...);
  }
  lead = (kGaps + 1) * kGap;
  (run(done + (lead -= kGap), size, steps), ...);
}

}  // namespace twohop
