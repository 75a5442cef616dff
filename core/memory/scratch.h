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
  // Where the next element goes, with room for `count`. Valid until the next call that adds.
  T* Room(size_t count) {
    if (size_ + count > items_.size()) [[unlikely]]
      Grow(size_ + count);
    return items_.data() + size_;
  }

  // Keeps the first `count` elements written to Room().
  void Keep(size_t count) {
    assert(size_ + count <= items_.size());
    size_ += count;
  }

  void Add(const T& item) {
    *Room(1) = item;
    Keep(1);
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
