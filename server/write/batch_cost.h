#pragma once

#include "server/memory/memory_ledger.h"
#include "server/write/batch_decoder.h"

namespace twohop {

inline constexpr uint64_t kBytesPerQueuedBatch = 512;

// The dictionary rounds the text of an id up by at most a quarter, or to 8 bytes.
inline uint64_t DictionaryBytes(uint64_t text_ids, uint64_t text_bytes) {
  return text_bytes + text_bytes / 4 + 8 * text_ids;
}

// What a batch can add to the graph. A tag takes no more than an insertion does.
inline BatchCost GrowthOf(uint64_t insertions, uint64_t tags, uint64_t dictionary_bytes,
                          const GrowthBound& graph) {
  if (insertions + tags == 0) return {};
  return {.other_bytes = dictionary_bytes + (tags > 0 ? graph.ForAnyTags() : 0),
          .insertions = insertions + tags};
}

// For a request that is still to be decoded and logged.
inline BatchCost CostOf(const BatchSize& size, const GrowthBound& graph) {
  const uint64_t decoded = 17 * size.changes + 8 * size.tags + 4 * size.text_ids + size.text_bytes;
  BatchCost cost =
      GrowthOf(size.insertions, size.tags, DictionaryBytes(size.text_ids, size.text_bytes), graph);
  cost.queued_bytes = kBytesPerQueuedBatch + size.request_bytes + decoded;
  // The decoder's columns, a copy of a vector that grows, and the log's copy of the request.
  cost.other_bytes += 16 * size.changes + 8 * size.text_ids + size.request_bytes;
  return cost;
}

// For a batch that has been decoded. Its memory holds more than 8 bytes for each id, and the text.
inline BatchCost CostOf(const EdgeBatch& batch, const GrowthBound& graph) {
  BatchCost cost =
      GrowthOf(batch.insertions(), batch.tags(), DictionaryBytes(0, batch.MemoryBytes()), graph);
  cost.queued_bytes = kBytesPerQueuedBatch + batch.MemoryBytes();
  return cost;
}

}  // namespace twohop
