#pragma once

#include <bit>
#include <cassert>
#include <cstddef>
#include <span>
#include <type_traits>
#include <vector>

#include "core/memory/pages.h"

namespace twohop {

// Rows of `width` elements, in chunks of one huge page. Growing never copies, so it never stalls
// and addresses stay valid. A new row is all zero bytes.
template <typename T>
class ChunkedArray {
  static_assert(std::is_trivially_copyable_v<T> && std::has_single_bit(sizeof(T)));

 public:
  // `width` is a power of two.
  explicit ChunkedArray(size_t width = 1)
      : width_(width),
        shift_(std::countr_zero(kHugePageBytes / (width * sizeof(T)))),
        mask_((size_t{1} << shift_) - 1) {}

  // The first element of a row.
  T& operator[](size_t row) { return *Start(row); }
  const T& operator[](size_t row) const { return *Start(row); }

  std::span<T> Row(size_t row) { return {Start(row), width_}; }
  std::span<const T> Row(size_t row) const { return {Start(row), width_}; }

  // Adds a row and returns its first element.
  T& Append() {
    // The first chunk has small pages, so that a small graph takes little memory.
    if ((size_ & mask_) == 0) chunks_.push_back(MapPages(kHugePageBytes, !chunks_.empty()));
    return *Start(size_++);
  }

  size_t size() const { return size_; }
  size_t MemoryBytes() const { return size_ * width_ * sizeof(T); }

 private:
  T* Start(size_t row) const {
    assert(row < size_);
    return reinterpret_cast<T*>(chunks_[row >> shift_].get()) + (row & mask_) * width_;
  }

  std::vector<Pages> chunks_;
  size_t width_;
  int shift_;
  size_t mask_;
  size_t size_ = 0;
};

}  // namespace twohop
