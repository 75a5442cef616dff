#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/memory/page_pool.h"

namespace twohop {

// A slab allocator for adjacency, ids and the dictionary's tables. Blocks have no header, and one
// whose size is a power of two is aligned to it. Destroying the pool frees them all.
//
// A slab holds small blocks of one size, and goes back to the PagePool when its last one is freed.
// Deletions leave slabs partly used, so the pool can also drain its emptiest slabs, if the owner
// of every block offers it to Relocate. Not thread-safe.
class BlockPool {
 public:
  static constexpr size_t kLargestInSlab = 4096;

  // The contents are unspecified. A size in bytes above kLargestInSlab must be a power of two.
  template <typename T>
  std::span<T> Allocate(size_t count) {
    return {static_cast<T*>(AllocateBytes(count * sizeof(T))), count};
  }
  // `block` is exactly what Allocate returned.
  template <typename T>
  void Free(std::span<T> block) {
    FreeBytes(block.data(), block.size_bytes());
  }

  // The memory that draining would give back, and that which Trim would.
  size_t SpareSlabBytes() const;
  size_t kept_bytes() const { return pages_.kept_bytes(); }
  void Trim() { pages_.Trim(); }

  // Stops using the slabs that are not needed to hold the blocks.
  void StartDraining();
  // Returns `block`, or a copy that replaces it if its slab is being drained. The old one is wiped.
  template <typename T>
  std::span<T> Relocate(std::span<T> block) {
    if (block.size_bytes() > kLargestInSlab || !SlabOf(block.data()).draining) return block;
    const std::span<T> copy = Allocate<T>(block.size());
    std::ranges::copy(block, copy.begin());
    std::ranges::fill(block, T{});
    Free(block);
    return copy;
  }
  void FinishDraining();

  // The owner of a hash table reports here when it becomes nearly full, and when that ends. The sum
  // of such tables' next sizes bounds how much a few insertions can allocate.
  void NoteNearlyFull(size_t table_bytes) { imminent_bytes_ += 2 * table_bytes; }
  void NoteNotNearlyFull(size_t table_bytes) { imminent_bytes_ -= 2 * table_bytes; }
  size_t imminent_bytes() const { return imminent_bytes_; }

  // How many blocks of about this size are in use.
  size_t BlocksOf(size_t bytes) const;
  size_t MemoryBytes() const { return pages_.MemoryBytes(); }

 private:
  static constexpr size_t kSlabBytes = size_t{64} << 10;
  static constexpr size_t kSizeClasses = 37;

  struct FreeBlock {
    FreeBlock* next;
  };
  // This stands at the start of its slab, whose blocks are counted from the end.
  struct Slab {
    FreeBlock* free = nullptr;
    uint32_t carved = 0;  // The blocks from this one on have never been used.
    uint32_t used = 0;
    size_t position = 0;  // In the SlabList that it is in, unless it is full.
    bool draining = false;
  };
  struct SlabList {
    void Add(Slab& slab);
    void Remove(const Slab& slab);

    std::vector<Slab*> slabs;
  };
  struct SizeClass {
    size_t Spare() const { return slabs == 0 ? 0 : slabs - (used + per_slab - 1) / per_slab; }

    SlabList open;  // The slabs that have room, unless they are being drained.
    SlabList draining;
    size_t per_slab = 0;
    size_t slabs = 0;
    size_t used = 0;
  };

  void* AllocateBytes(size_t bytes);
  void FreeBytes(void* block, size_t bytes);
  static Slab& SlabOf(void* block) {
    return *reinterpret_cast<Slab*>(static_cast<std::byte*>(block) -
                                    reinterpret_cast<uintptr_t>(block) % kSlabBytes);
  }

  PagePool pages_;
  std::array<SizeClass, kSizeClasses> classes_;
  size_t imminent_bytes_ = 0;
};

}  // namespace twohop
