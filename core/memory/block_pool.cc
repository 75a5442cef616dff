#include "core/memory/block_pool.h"

#include <bit>
#include <cassert>
#include <new>

namespace twohop {

void* BlockPool::AllocateBytes(size_t bytes) {
  assert(std::has_single_bit(bytes) && bytes >= sizeof(FreeBlock));
  if (bytes >= kHugePageBytes) return Map(bytes);

  // Takes the smallest free block that will do, and gives back its unused halves.
  const int wanted = std::countr_zero(bytes);
  int order = wanted;
  while (order < kChunkOrder && free_[order] == nullptr) ++order;
  std::byte* block = nullptr;
  if (order == kChunkOrder) {
    block = Map(kHugePageBytes);
  } else {
    block = reinterpret_cast<std::byte*>(free_[order]);
    free_[order] = free_[order]->next;
  }
  while (order-- > wanted) FreeBytes(block + (size_t{1} << order), size_t{1} << order);
  return block;
}

void BlockPool::FreeBytes(void* block, size_t bytes) {
  if (bytes >= kHugePageBytes) {
    std::erase_if(pages_, [block](const Pages& pages) { return pages.get() == block; });
    bytes_ -= bytes;
    return;
  }
  FreeBlock*& head = free_[std::countr_zero(bytes)];
  head = new (block) FreeBlock{head};
}

std::byte* BlockPool::Map(size_t bytes) {
  pages_.push_back(MapPages(bytes, bytes_ + bytes));
  bytes_ += bytes;
  return pages_.back().get();
}

}  // namespace twohop
