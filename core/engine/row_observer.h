#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/store/key.h"
#include "twohop/edge_batch.h"

namespace twohop {

// Sees the graph just before each change of a batch, apart from those to tags. The engine calls it
// in the middle of Graph::Apply, but without the graph's lock. So it may make queries, during
// which nothing changes.
class RowObserver {
 public:
  // A window's clock has moved to the row's time, and what that expires is gone.
  struct Row {
    std::array<Key, 2> ends;
    // The tags from this time on were not known yet.
    int64_t tags_before = INT64_MAX;
    // If an event clock awaits a second edge before it leaps, the horizon that it would have.
    std::optional<int64_t> horizon;
  };

  virtual ~RowObserver() = default;

  // If so, the engine first brings the sketches of each row's ends up to date.
  virtual bool ReadsSketches() const = 0;
  virtual void BeforeBatch(const EdgeBatch& batch) = 0;
  virtual void BeforeRow(const Row& row) = 0;
  // Says that nobody waits for the outcome any longer. Any thread may call it.
  virtual void Abandon() = 0;
};

}  // namespace twohop
