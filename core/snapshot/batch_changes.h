#pragma once

#include <array>
#include <cstdint>

#include "core/store/key.h"

namespace twohop {

// Reads the changes of an EdgeBatch back.
class BatchChanges {
 public:
  // Snapshots store these numbers.
  enum Kind : uint8_t { kInsertion, kDeletion, kVertexDeletion, kDeletionOfAll };

  static constexpr size_t IdsOf(Kind kind) {
    if (kind == kDeletionOfAll) return 0;
    return kind == kVertexDeletion ? 1 : 2;
  }

  // Calls visit(kind, keys) for each change in order, with a span of IdsOf(kind) keys.
  template <typename Visit>
  static void ForEach(const EdgeBatch& batch, Visit visit) {
    static_assert(int{kDeletion} == EdgeBatch::kDeletion &&
                  int{kVertexDeletion} == EdgeBatch::kVertexDeletion);
    if (batch.deletes_all()) visit(kDeletionOfAll, std::span<const Key>());
    std::array<size_t, 3> next_id{};
    for (size_t i = 0; i < batch.size(); ++i) {
      const Kind kind = batch.order_.empty() ? kInsertion : static_cast<Kind>(batch.order_[i]);
      const size_t count = IdsOf(kind);
      const Endpoints ids(batch.ids_[kind], next_id[kind], count);
      const std::array<Key, 2> keys = {ids[0], ids[count - 1]};
      next_id[kind] += count;
      visit(kind, std::span<const Key>(keys).first(count));
    }
  }
};

}  // namespace twohop
