#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <span>
#include <vector>

namespace twohop {

// A list that is filled and cleared over and over in a hot loop. Unlike a vector, it lets the loop
// write past the end and then say how much to keep, which filters without a branch.
template <typename T>
class Scratch {
 public:
  Scratch() = default;
  Scratch(Scratch&&) noexcept = default;

  // Returns space for `count` more elements. It is valid until the next call that adds any.
  T* Reserve(size_t count) {
    if (static_cast<size_t>(limit_ - end_) < count) [[unlikely]]
      Grow(size() + count);
    return end_;
  }

  // Appends the first `count` elements that were written to the reserved space.
  void Commit(size_t count) {
    assert(count <= static_cast<size_t>(limit_ - end_));
    end_ += count;
  }

  void Add(const T& item) {
    if (end_ == limit_) [[unlikely]]
      Grow(size() + 1);
    *end_++ = item;
  }

  // Writing several at once saves branches when the count is small and cannot be predicted.
  void AddCopies(T item, size_t count) {
    constexpr size_t kAtOnce = 8;
    T* const first = Reserve(count + kAtOnce);
    size_t written = 0;
    do {
      std::fill_n(first + written, kAtOnce, item);
      written += kAtOnce;
    } while (written < count);
    Commit(count);
  }

  void Clear() { end_ = items_.data(); }
  // Clears it, and gives its memory back.
  void Free() {
    items_ = std::vector<T>();
    end_ = limit_ = nullptr;
  }
  size_t size() const { return end_ - items_.data(); }
  std::span<T> items() { return {items_.data(), size()}; }
  std::span<const T> items() const { return {items_.data(), size()}; }

 private:
  [[gnu::noinline]] void Grow(size_t capacity) {
    const size_t used = size();
    items_.resize(std::max(capacity, 2 * items_.size()));
    end_ = items_.data() + used;
    limit_ = items_.data() + items_.size();
  }

  std::vector<T> items_;
  T* end_ = nullptr;
  T* limit_ = nullptr;
};

}  // namespace twohop
