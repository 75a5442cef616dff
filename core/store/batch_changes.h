#pragma once

#include <array>
#include <cstdint>

#include "core/store/key.h"
#include "core/store/partition.h"

namespace twohop {

// Reads the changes of an EdgeBatch back.
class BatchChanges {
 public:
  // The two ids of a change to a tag are the tagged id and the tag's name.
  enum Kind : uint8_t { kInsertion, kDeletion, kVertexDeletion, kTag, kUntag, kDeletionOfAll };

  static constexpr size_t IdsOf(Kind kind) {
    if (kind == kDeletionOfAll) return 0;
    return kind == kVertexDeletion ? 1 : 2;
  }

  struct Change {
    Kind kind;
    std::span<const Key> ids;  // IdsOf(kind) of them.
    int64_t time = kNoTime;
  };

  // Calls visit(change) for each change in order.
  template <typename Visit>
  static void ForEach(const EdgeBatch& batch, Visit visit) {
    static_assert(int{kDeletion} == EdgeBatch::kDeletion &&
                  int{kVertexDeletion} == EdgeBatch::kVertexDeletion &&
                  int{kTag} == EdgeBatch::kTag && int{kUntag} == EdgeBatch::kUntag);
    if (batch.deletes_all()) visit(Change{kDeletionOfAll});
    std::array<size_t, EdgeBatch::kKinds> next_id{};
    for (size_t i = 0; i < batch.size(); ++i) {
      const Kind kind = batch.order_.empty() ? kInsertion : static_cast<Kind>(batch.order_[i]);
      const size_t count = IdsOf(kind);
      const Endpoints ids(batch.ids_[kind], next_id[kind], count);
      const std::array<Key, 2> keys = {ids[0], ids[count - 1]};
      const size_t edge = next_id[kind] / 2;
      const std::vector<int64_t>& times = kind == kTag ? batch.tag_times_ : batch.times_;
      const bool timed = (kind == kInsertion || kind == kTag) && edge < times.size();
      next_id[kind] += count;
      visit(Change{kind, std::span(keys).first(count), timed ? times[edge] : kNoTime});
    }
  }

  // The insertions and deletions of the edges that a partition keeps, with their times. It keeps
  // every deletion of a vertex too, which may have an edge to one of its own.
  [[gnu::flatten]] static EdgeBatch KeptBy(const Partition& partition, const EdgeBatch& batch) {
    EdgeBatch kept;
    ForEach(batch, [&](const Change& change) {
      if (change.ids.size() < 2 || partition.Keeps(change.ids[0].word, change.ids[1].word))
        Append(change, kept);
    });
    return kept;
  }

  // Copies a change into a batch that will hold no more than its own does.
  static void Append(const Change& change, EdgeBatch& part) {
    part.deletes_all_ |= change.kind == kDeletionOfAll;
    if (change.kind == kDeletionOfAll) return;
    const auto kind = static_cast<EdgeBatch::Kind>(change.kind);
    part.Begin(kind).IgnoreError();
    for (const Key& id : change.ids) part.ids_[kind].Append(id.word, id.text);
    change.kind == kTag ? part.tag_times_.push_back(change.time)
                        : part.SetTimeOfLastInsertion(change.time);
  }
};

}  // namespace twohop
