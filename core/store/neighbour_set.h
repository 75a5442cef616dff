#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>

#include "core/memory/block_pool.h"
#include "core/memory/prefetch.h"
#include "core/memory/scratch.h"
#include "core/store/vertex.h"

namespace twohop {

// The neighbours of one vertex, in 16 bytes. Zero bytes are the empty set.
//
// Up to three neighbours are held in the set itself, and up to 63 in a list; both keep the order of
// arrival, and a list's unused slots hold kNoVertex. A vertex with more is a hub. Its neighbours
// are in a hash table with linear probing, which is both its adjacency list and its duplicate
// check.
class NeighbourSet {
 public:
  static constexpr uint32_t kHubDegree = 64;
  static constexpr size_t kSliceSlots = 1024;

  // How far a reader has got, if the set may change between its slices.
  struct Cursor {
    size_t slots = 0;  // The size of the table that `next` is a position in.
    size_t next = 0;
    bool done = false;
  };

  uint32_t size() const { return size_; }
  bool is_hub() const { return size_ >= kHubDegree; }
  // Which of the three forms it has, from 0 to 2.
  size_t form() const {
    // The sign bits do the comparing, since compilers turn the plain form into branches.
    return ((kInline - uint64_t{size_}) >> 63) + ((kHubDegree - 1 - uint64_t{size_}) >> 63);
  }

  // The neighbours. A hub's table also has empty slots, up to seven in eight, which hold kNoVertex.
  std::span<const Vertex> slots() const {
    if (size_ <= kInline) return {words_.data(), size_};
    return {block(), is_hub() ? capacity() : size_};
  }

  template <typename Visit>
  void ForEach(Visit visit) const {
    for (const Vertex vertex : slots()) {
      if (vertex != kNoVertex) visit(vertex);
    }
  }

  // Calls visit(slots) with about kSliceSlots more slots, and returns how many. However the set
  // changes between calls, each neighbour that stays in it is visited at least once.
  //
  // A slice ends at an empty slot, so it holds every vertex whose probe run starts in it. The last
  // slice takes in the run that wraps around to the front. A resized table is read from the start.
  template <typename Visit>
  size_t VisitSlice(Cursor& cursor, Visit visit) const {
    const std::span<const Vertex> all = slots();
    const size_t first = cursor.slots == all.size() ? cursor.next : 0;
    size_t end = std::min(first + kSliceSlots, all.size());
    while (end < all.size() && all[end] != kNoVertex) ++end;
    visit(all.subspan(first, end - first));
    cursor = {all.size(), end, end == all.size()};
    if (cursor.done && first > 0) visit(std::span(all.begin(), std::ranges::find(all, kNoVertex)));
    return end - first;
  }

  // Copies the neighbours without the empty slots. The copy is valid until `buffer` is next used.
  std::span<Vertex> CopyTo(Scratch<Vertex>& buffer) const;

  // Copies the neighbours of a set that is no hub's, and may write up to kHubDegree elements.
  void CopyListTo(Vertex* copy) const {
    if (size_ <= kInline) {
      std::memcpy(copy, words_.data(), sizeof(words_));
      return;
    }
    const Vertex* list = block();
    for (size_t i = 0, size = size_; i < size; i += kFirstList)
      std::memcpy(copy + i, list + i, kFirstList * sizeof(Vertex));
  }

  // Fetches what Insert(vertex) will read.
  void PrefetchFor(Vertex vertex) const {
    if (is_hub()) {
      Prefetch(block() + Home(vertex));
    } else if (size_ > kInline) {
      Prefetch(block());
      Prefetch(block() + size_ / 2);
      Prefetch(block() + size_ - 1);
    }
  }

  // Returns false if `vertex` was there. Every call passes the same pool, which owns the memory.
  bool Insert(Vertex vertex, BlockPool& pool) {
    if (is_hub()) {
      Vertex& slot = block()[Probe(vertex)];
      if (slot == vertex) return false;
      if (size_ + 1 < NearlyFull()) {
        slot = vertex;
        ++size_;
        return true;
      }
    } else if (Contains(vertex)) {
      return false;
    } else if (!IsFull()) {
      (size_ < kInline ? words_.data() : block())[size_] = vertex;
      ++size_;
      return true;
    }
    InsertNearCapacity(vertex, pool);
    return true;
  }

  // Returns false if `vertex` was not there. The others keep their order, if they have one.
  bool Erase(Vertex vertex, BlockPool& pool);

  // Fills an empty set, and returns false if a vertex is repeated.
  bool Assign(std::span<const Vertex> vertices, BlockPool& pool);
  // The same for vertices that may be repeated, which it may reorder.
  void AssignDistinct(std::span<Vertex> vertices, BlockPool& pool);

  void Clear(BlockPool& pool);
  // Puts `to`, which is not in the set, in the place of `from`, which is.
  void Replace(Vertex from, Vertex to);
  // See BlockPool::Relocate.
  void Relocate(BlockPool& pool);

  bool Contains(Vertex vertex) const {
    if (is_hub()) return block()[Probe(vertex)] == vertex;
    if (size_ <= kInline) {
      const unsigned matches = (words_[0] == vertex ? 1U : 0U) | (words_[1] == vertex ? 2U : 0U) |
                               (words_[2] == vertex ? 4U : 0U);
      return (matches & ((1U << size_) - 1)) != 0;
    }
    // This compares four slots at once, and does not branch on what it finds.
    using Four = uint32_t __attribute__((vector_size(16), may_alias));
    const auto* fours = reinterpret_cast<const Four*>(block());
    Four matches{};
    for (size_t i = 0; 4 * i < size_; i += 2)
      matches |= (fours[i] == vertex) | (fours[i + 1] == vertex);
    const auto halves = std::bit_cast<std::array<uint64_t, 2>>(matches);
    return (halves[0] | halves[1]) != 0;
  }

 private:
  static constexpr uint32_t kInline = 3;
  static constexpr size_t kFirstList = 8;  // The capacity of the shortest list.

  Vertex* block() const {
    Vertex* address = nullptr;
    std::memcpy(static_cast<void*>(&address), &words_[1], sizeof(address));
    return address;
  }
  size_t capacity() const { return size_t{1} << words_[0]; }

  // The hash depends on the capacity. Otherwise, vertices that arrive in the order of a large
  // table's slots would pile up at one end of a small table.
  size_t Home(Vertex vertex) const {
    return Mix(uint64_t{words_[0]} << 32 | vertex) >> (64 - words_[0]);
  }

  // The slot that holds `vertex`, or the empty one where it belongs.
  size_t Probe(Vertex vertex) const {
    const Vertex* table = block();
    size_t i = Home(vertex);
    while (table[i] != vertex && table[i] != kNoVertex) i = (i + 1) & (capacity() - 1);
    return i;
  }

  bool IsFull() const {
    if (size_ <= kInline) return size_ == kInline;
    return is_hub() ? size_ >= capacity() / 4 * 3 : size_ == capacity() || size_ + 1 == kHubDegree;
  }

  // From this size on, a hub's table is reported to the pool as nearly full.
  size_t NearlyFull() const { return capacity() / 16 * 11; }
  size_t block_bytes() const { return capacity() * sizeof(Vertex); }

  void InsertNearCapacity(Vertex vertex, BlockPool& pool);
  // Moves to a block with room for one more neighbour.
  void Grow(BlockPool& pool);
  void EraseFromTable(size_t slot);
  // Moves to the smallest form that fits, from a block whose first `slots` are in use.
  void Shrink(size_t slots, BlockPool& pool);
  std::span<Vertex> NewBlock(size_t slots, BlockPool& pool);
  void SetBlock(std::span<Vertex> block);

  uint32_t size_ = 0;
  // Up to kInline neighbours; or log2 of the block's capacity, and the block's address.
  std::array<uint32_t, kInline> words_{};
};

}  // namespace twohop
