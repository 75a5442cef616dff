#include "core/query/exact_set.h"

#include <bit>

namespace twohop {

void ExactSet::Clear(uint64_t limit) {
  for (const uint32_t word : used_words_) bits_[word] = 0;
  used_words_.clear();
  limit_ = limit;
  if (bits_.size() > limit / 64) return;
  bits_.resize(limit / 64 + 1);
  // Reserving now keeps a search from stalling on a copy of this list.
  used_words_.reserve(bits_.capacity());
}

uint64_t ExactSet::Count() const {
  uint64_t count = 0;
  for (const uint32_t word : used_words_) count += std::popcount(bits_[word]);
  return count;
}

uint64_t ExactSet::CountSharedWith(const ExactSet& other) const {
  uint64_t shared = 0;
  for (const uint32_t word : used_words_) {
    if (word < other.bits_.size()) shared += std::popcount(bits_[word] & other.bits_[word]);
  }
  return shared;
}

}  // namespace twohop
