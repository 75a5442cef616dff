#include "core/memory/block_pool.h"

#include <bit>
#include <new>
#include <utility>

#include "core/memory/prefetch.h"

namespace twohop {
namespace {

struct RoundedSize {
  uint32_t size_class;
  size_t bytes;
};

// Sizes go up in steps of 8 to 128 bytes, and then in four steps to each doubling.
RoundedSize RoundToClass(size_t bytes) {
  const int shift = bytes <= 128 ? 3 : static_cast<int>(std::bit_width(bytes - 1)) - 3;
  const size_t steps = ((bytes - 1) >> shift) + 1;
  return {static_cast<uint32_t>(bytes <= 128 ? steps : steps + size_t{4} * shift - 8),
          steps << shift};
}

}  // namespace

void* BlockPool::AllocateBytes(size_t bytes) {
  if (bytes > kLargestInSlab) return pages_.Allocate(bytes);
  const RoundedSize size = RoundToClass(bytes);
  SizeClass& blocks = classes_[size.size_class];
  if (blocks.open.slabs.empty()) {
    blocks.per_slab = (kSlabBytes - sizeof(Slab)) / size.bytes;
    ++blocks.slabs;
    blocks.open.Add(*new (pages_.Allocate(kSlabBytes)) Slab);
  }
  Slab& slab = *blocks.open.slabs.back();
  ++blocks.used;
  if (++slab.used == blocks.per_slab) blocks.open.Remove(slab);
  if (slab.free != nullptr) {
    Prefetch(slab.free->next);
    return std::exchange(slab.free, slab.free->next);
  }
  return reinterpret_cast<std::byte*>(&slab) + kSlabBytes - ++slab.carved * size.bytes;
}

void BlockPool::FreeBytes(void* block, size_t bytes) {
  if (bytes > kLargestInSlab) {
    pages_.Free(static_cast<std::byte*>(block), bytes);
    return;
  }
  Slab& slab = SlabOf(block);
  SizeClass& blocks = classes_[RoundToClass(bytes).size_class];
  slab.free = new (block) FreeBlock{slab.free};
  --blocks.used;
  if (slab.used-- == blocks.per_slab) blocks.open.Add(slab);
  if (slab.used > 0) return;
  (slab.draining ? blocks.draining : blocks.open).Remove(slab);
  --blocks.slabs;
  pages_.Free(reinterpret_cast<std::byte*>(&slab), kSlabBytes);
}

size_t BlockPool::SpareSlabBytes() const {
  size_t spare = 0;
  for (const SizeClass& blocks : classes_) spare += blocks.Spare();
  return spare * kSlabBytes;
}

void BlockPool::StartDraining() {
  for (SizeClass& blocks : classes_) {
    std::vector<Slab*> emptiest = blocks.open.slabs;
    std::ranges::sort(emptiest, {}, &Slab::used);
    for (Slab* slab : std::span(emptiest).first(blocks.Spare())) {
      slab->draining = true;
      blocks.open.Remove(*slab);
      blocks.draining.Add(*slab);
    }
  }
}

void BlockPool::FinishDraining() {
  for (SizeClass& blocks : classes_) {
    for (Slab* slab : std::exchange(blocks.draining.slabs, {})) {
      slab->draining = false;
      blocks.open.Add(*slab);
    }
  }
}

size_t BlockPool::BlocksOf(size_t bytes) const {
  return classes_[RoundToClass(bytes).size_class].used;
}

void BlockPool::SlabList::Add(Slab& slab) {
  slab.position = slabs.size();
  slabs.push_back(&slab);
}

void BlockPool::SlabList::Remove(const Slab& slab) {
  slabs.back()->position = slab.position;
  slabs[slab.position] = slabs.back();
  slabs.pop_back();
}

}  // namespace twohop
