#pragma once

#include <absl/functional/function_ref.h>

#include "core/engine/graph_reader.h"

namespace twohop {

// Walks a graph's tags, and holds no lock between two calls. Every tag that is there throughout
// comes exactly once. `graph` outlives the cursor.
class TagCursor {
 public:
  using Visit = absl::FunctionRef<void(const Key& id, const std::string& name, int64_t time)>;

  explicit TagCursor(const Graph& graph) : graph_(&graph) {}

  // Calls `visit` for the tags of a few more ids, and returns whether it has reached the end.
  bool ReadSome(Visit visit) {
    constexpr Row kRowsAtOnce = 32;
    const GraphReader reader(*graph_);
    const TagStore& tags = reader.store().tags();
    for (const Row end = next_ + kRowsAtOnce; next_ < end && next_ < tags.rows(); ++next_) {
      for (const auto [number, time] : tags.At(next_))
        visit(tags.IdAt(next_), tags.NameOf(number), time);
    }
    return next_ >= tags.rows();
  }

 private:
  const Graph* graph_;
  Row next_ = 0;
};

}  // namespace twohop
