// Updates are bound by cache misses. These let the misses of many updates overlap.

#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace twohop {

inline constexpr size_t kCacheLineBytes = 64;
inline constexpr size_t kPrefetchedBytes = 4 * kCacheLineBytes;
// A loop that does little for each item must prefetch this many items ahead to hide a miss.
inline constexpr size_t kPrefetchDistance = 48;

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

// Passes each item through three steps, with two dozen items between one step and the next. `first`
// prefetches, `second` reads what was fetched in order to prefetch more, and `work` then finds all
// of it in cache. The last items have a loop of their own, which spares the others a check.
template <typename T, typename First, typename Second, typename Work>
void Pipeline(std::span<T> items, First first, Second second, Work work) {
  constexpr size_t kGap = kPrefetchDistance / 2;
  const size_t size = items.size();
  for (size_t i = 0; i < std::min(size, 2 * kGap); ++i) first(items[i]);
  for (size_t i = 0; i < std::min(size, kGap); ++i) second(items[i]);
  T* item = items.data();
  T* const end = item + size;
  for (T* const last = end - std::min(size, 2 * kGap); item != last; ++item) {
    first(item[2 * kGap]);
    second(item[kGap]);
    work(*item);
  }
  for (; item != end; ++item) {
    if (end - item > ptrdiff_t{kGap}) second(item[kGap]);
    work(*item);
  }
}

// The same with one step of prefetching.
template <typename T, typename First, typename Work>
void Pipeline(std::span<T> items, First first, Work work) {
  const size_t size = items.size();
  for (size_t i = 0; i < std::min(size, kPrefetchDistance); ++i) first(items[i]);
  T* item = items.data();
  T* const end = item + size;
  for (T* const last = end - std::min(size, kPrefetchDistance); item != last; ++item) {
    first(item[kPrefetchDistance]);
    work(*item);
  }
  for (; item != end; ++item) work(*item);
}

}  // namespace twohop
