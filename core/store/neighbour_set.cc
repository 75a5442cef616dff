#include "core/store/neighbour_set.h"

#include <bit>
#include <utility>

#include "core/store/occupied_slots.h"

namespace twohop {

std::span<Vertex> NeighbourSet::CopyTo(Scratch<Vertex>& buffer) const {
  return CopyOccupied(slots(), buffer.Reserve(slots().size()));
}

bool NeighbourSet::Assign(std::span<const Vertex> vertices, BlockPool& pool) {
  size_ = static_cast<uint32_t>(vertices.size());
  if (is_hub()) {
    const std::span<Vertex> table = NewBlock(std::bit_ceil((vertices.size() * 4 + 2) / 3), pool);
    if (size_ >= NearlyFull()) pool.NoteNearlyFull(block_bytes());
    return std::ranges::all_of(vertices, [&](Vertex vertex) {
      return std::exchange(table[Probe(vertex)], vertex) != vertex;
    });
  }
  if (size_ > kInline) NewBlock(std::max(kFirstList, std::bit_ceil(vertices.size())), pool);
  std::ranges::copy(vertices, size_ > kInline ? block() : words_.data());
  return std::ranges::all_of(
      vertices, [&](Vertex vertex) { return std::ranges::count(vertices, vertex) == 1; });
}

bool NeighbourSet::Erase(Vertex vertex, BlockPool& pool) {
  if (is_hub()) {
    const size_t slot = Probe(vertex);
    if (block()[slot] != vertex) return false;
    EraseFromTable(slot);
    if (size_-- == NearlyFull()) pool.NoteNotNearlyFull(block_bytes());
    if (size_ < kHubDegree || size_ < capacity() / 8) Shrink(capacity(), pool);
  } else {
    const std::span<Vertex> list(size_ <= kInline ? words_.data() : block(), size_);
    if (std::ranges::remove(list, vertex).empty()) return false;
    list.back() = kNoVertex;
    if (--size_ == kInline) Shrink(size_, pool);
  }
  return true;
}

void NeighbourSet::AssignDistinct(std::span<Vertex> vertices, BlockPool& pool) {
  if (Assign(vertices, pool)) return;
  Clear(pool);
  std::ranges::sort(vertices);
  Assign({vertices.begin(), std::ranges::unique(vertices).begin()}, pool);
}

void NeighbourSet::Clear(BlockPool& pool) {
  if (is_hub() && size_ >= NearlyFull()) pool.NoteNotNearlyFull(block_bytes());
  if (size_ > kInline) pool.Free(std::span(block(), capacity()));
  *this = {};
}

void NeighbourSet::Replace(Vertex from, Vertex to) {
  if (is_hub()) {
    EraseFromTable(Probe(from));
    block()[Probe(to)] = to;
  } else {
    std::ranges::replace(std::span(size_ <= kInline ? words_.data() : block(), size_), from, to);
  }
}

void NeighbourSet::Relocate(BlockPool& pool) {
  if (size_ > kInline) SetBlock(pool.Relocate(std::span(block(), capacity())));
}

[[gnu::noinline]] void NeighbourSet::InsertNearCapacity(Vertex vertex, BlockPool& pool) {
  if (IsFull()) Grow(pool);
  ++size_;
  block()[is_hub() ? Probe(vertex) : size_ - 1] = vertex;
  if (is_hub() && size_ == NearlyFull()) pool.NoteNearlyFull(block_bytes());
}

// Shifts back the later entries of the probe run that a look-up could not find across the gap.
void NeighbourSet::EraseFromTable(size_t slot) {
  Vertex* table = block();
  const size_t mask = capacity() - 1;
  for (size_t next = (slot + 1) & mask; table[next] != kNoVertex; next = (next + 1) & mask) {
    if (((next - Home(table[next])) & mask) < ((next - slot) & mask)) continue;
    table[std::exchange(slot, next)] = table[next];
  }
  table[slot] = kNoVertex;
}

void NeighbourSet::Shrink(size_t slots, BlockPool& pool) {
  const std::span<Vertex> old(block(), capacity());
  std::ranges::remove(old.first(slots), kNoVertex);
  Assign(old.first(size_), pool);
  pool.Free(old);
}

std::span<Vertex> NeighbourSet::NewBlock(size_t slots, BlockPool& pool) {
  const std::span<Vertex> fresh = pool.Allocate<Vertex>(slots);
  std::ranges::fill(fresh, kNoVertex);
  SetBlock(fresh);
  return fresh;
}

void NeighbourSet::SetBlock(std::span<Vertex> block) {
  const auto address = std::bit_cast<std::array<uint32_t, 2>>(block.data());
  words_ = {static_cast<uint32_t>(std::countr_zero(block.size())), address[0], address[1]};
}

void NeighbourSet::Grow(BlockPool& pool) {
  const NeighbourSet old = *this;
  const bool was_inline = size_ <= kInline;
  if (is_hub()) pool.NoteNotNearlyFull(block_bytes());
  const std::span<Vertex> grown = NewBlock(was_inline ? kFirstList : 2 * capacity(), pool);
  if (size_ + 1 < kHubDegree) {
    std::ranges::copy(old.slots(), grown.begin());
  } else {
    const NeighbourSet table =
        *this;  // The compiler knows that writing a slot leaves a copy as it is.
    for (const Vertex vertex : CopyOccupied(old.slots(), old.block()))
      grown[table.Probe(vertex)] = vertex;
  }
  if (!was_inline) pool.Free(std::span(old.block(), old.capacity()));
}

}  // namespace twohop
