// Updates are bound by cache misses. These let the misses of many updates overlap.

#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace twohop {

inline constexpr size_t kCacheLineBytes = 64;
inline constexpr size_t kPrefetchedBytes = 4 * kCacheLineBytes;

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

// Passes each item through three steps, with a dozen items between one step and the next. `first`
// prefetches, `second` reads what was fetched in order to prefetch more, and `work` then finds all
// of it in cache.
template <typename T, typename First, typename Second, typename Work>
void Pipeline(std::span<T> items, First first, Second second, Work work) {
  constexpr size_t kGap = 12;
  for (size_t i = 0; i < items.size() + 2 * kGap; ++i) {
    // While i is small, the differences wrap around and fail their tests.
    if (i < items.size()) first(items[i]);
    if (i - kGap < items.size()) second(items[i - kGap]);
    if (i - 2 * kGap < items.size()) work(items[i - 2 * kGap]);
  }
}

}  // namespace twohop
