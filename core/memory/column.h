#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <span>
#include <type_traits>

#include "core/memory/pages.h"

namespace twohop {

// A flat array of rows, each of `width` elements. New rows are all zero bytes. It grows by having
// the kernel move its pages, never by copying, so growing does not stall; but it does change
// addresses.
template <typename T>
class Column {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  explicit Column(size_t width = 1) : width_(width) {}

  // These two are for a column of width 1.
  T& operator[](size_t row) { return *At(row); }
  const T& operator[](size_t row) const { return *At(row); }

  std::span<T> Row(size_t row) { return {At(row * width_), width_}; }
  std::span<const T> Row(size_t row) const { return {At(row * width_), width_}; }

  // Grows to at least `rows`.
  void Resize(size_t rows) {
    size_ = std::max(size_, rows);
    if (MemoryBytes() > pages_.get_deleter().bytes) [[unlikely]] {
      ResizePages(pages_, MemoryBytes() + MemoryBytes() / 2);
    }
  }
  // Drops the rows from `rows` on, and gives their memory back.
  void Truncate(size_t rows) {
    if (rows >= size_) return;
    const size_t before = MemoryBytes();
    size_ = rows;
    // What follows the old rows is zero already. Taking it in lets their last page go too, even if
    // that is a huge one.
    const auto round_up = [](size_t size, size_t page_bytes) {
      return (size + page_bytes - 1) / page_bytes * page_bytes;
    };
    const size_t end =
        before > round_up(MemoryBytes(), 4096) ? round_up(before, kHugePageBytes) : before;
    ReleasePages(pages_.get() + MemoryBytes(), end - MemoryBytes());
    if (4 * MemoryBytes() < pages_.get_deleter().bytes) ResizePages(pages_, 2 * MemoryBytes());
  }
  // Adds a row, and returns its first element.
  T& Append() {
    Resize(size_ + 1);
    return Row(size_ - 1).front();
  }

  std::span<T> items() { return {reinterpret_cast<T*>(pages_.get()), size_ * width_}; }
  size_t size() const { return size_; }
  size_t MemoryBytes() const { return size_ * width_ * sizeof(T); }

 private:
  T* At(size_t index) const {
    assert(index < size_ * width_);
    return reinterpret_cast<T*>(pages_.get()) + index;
  }

  Pages pages_;
  size_t width_;
  size_t size_ = 0;
};

}  // namespace twohop
