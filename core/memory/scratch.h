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
  // Returns space for `count` more elements. It is valid until the next call that adds any.
  T* Reserve(size_t count) {
    if (size_ + count > items_.size()) [[unlikely]]
      Grow(size_ + count);
    return items_.data() + size_;
  }

  // Appends the first `count` elements that were written to the reserved space.
  void Commit(size_t count) {
    assert(size_ + count <= items_.size());
    size_ += count;
  }

  void Add(const T& item) {
    *Reserve(1) = item;
    Commit(1);
  }

  void Clear() { size_ = 0; }
  size_t size() const { return size_; }
  std::span<T> items() { return {items_.data(), size_}; }
  std::span<const T> items() const { return {items_.data(), size_}; }

 private:
  [[gnu::noinline]] void Grow(size_t size) { items_.resize(std::max(size, 2 * items_.size())); }

  std::vector<T> items_;
  size_t size_ = 0;
};

}  // namespace twohop
