#pragma once

#include "server/memory/memory_ledger.h"
#include "server/write/batch_decoder.h"

namespace twohop {

inline constexpr uint64_t kBytesPerQueuedBatch = 512;

// The dictionary rounds the text of an id up by at most a quarter, or to 8 bytes.
inline uint64_t DictionaryBytes(uint64_t text_ids, uint64_t text_bytes) {
  return text_bytes + text_bytes / 4 + 8 * text_ids;
}

// For a request that is still to be decoded and logged.
inline BatchCost CostOf(const BatchSize& size) {
  const uint64_t decoded = 17 * size.changes + 4 * size.text_ids + size.text_bytes;
  // The decoder's columns, a copy of a vector that grows, and the log's copy of the request.
  const uint64_t passing = 16 * size.changes + 8 * size.text_ids + size.request_bytes;
  return {.queued_bytes = kBytesPerQueuedBatch + size.request_bytes + decoded,
          .other_bytes =
              passing + (size.insertions > 0 ? DictionaryBytes(size.text_ids, size.text_bytes) : 0),
          .insertions = size.insertions};
}

// For a batch that has been decoded. Its memory holds more than 8 bytes for each id, and the text.
inline BatchCost CostOf(const EdgeBatch& batch) {
  return {.queued_bytes = kBytesPerQueuedBatch + batch.MemoryBytes(),
          .other_bytes = batch.insertions() > 0 ? DictionaryBytes(0, batch.MemoryBytes()) : 0,
          .insertions = batch.insertions()};
}

}  // namespace twohop
