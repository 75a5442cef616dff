#include "core/traversal/vertex_set.h"

#include <bit>

namespace twohop {

VertexSet::VertexSet(Query& query) : Traversal(query) { AdmitNewVertices(); }

void VertexSet::AdmitNewVertices() {
  limit_ = view().VertexLimit();
  const size_t words = limit_ / 64 + 1;
  if (set_.bits.size() >= words) return;
  pacer().WithoutLockIfLong(set_.bits.capacity() < words ? words : 0, [&] {
    set_.bits.resize(words);
    // Reserving now keeps a search from stalling on a copy of this list.
    set_.used_words.reserve(set_.bits.capacity());
  });
}

VertexSet::~VertexSet() {
  pacer().WithoutLockIfLong(set_.used_words.size() + set_.list.size() / 16, [&] {
    for (const uint32_t word : set_.used_words) set_.bits[word] = 0;
    set_.used_words.clear();
    set_.list.clear();
    if (set_.list.capacity() > kLongList) set_.list.shrink_to_fit();
  });
  scratch().Put(std::move(set_));
}

void VertexSet::AddAll(std::span<const Vertex> slots, Vertex member) {
  const uint64_t limit = limit_;
  uint64_t* const bits = set_.bits.data();
  for (const Vertex y : slots) AddOld(y < limit ? y : member, bits);
}

uint64_t VertexSet::CountShared(const VertexSet& other) const {
  const bool is_smaller = set_.used_words.size() < other.set_.used_words.size();
  const ScratchSets::Set& smaller = is_smaller ? set_ : other.set_;
  const std::vector<uint64_t>& bits = is_smaller ? other.set_.bits : set_.bits;
  uint64_t shared = 0;
  pacer().WithoutLockIfLong(smaller.used_words.size(), [&] {
    for (const uint32_t word : smaller.used_words) {
      if (word < bits.size()) shared += std::popcount(smaller.bits[word] & bits[word]);
    }
  });
  return shared;
}

}  // namespace twohop
