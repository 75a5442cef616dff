#pragma once

#include <set>
#include <string>

#include <absl/status/statusor.h>

#include "common/mutex.h"
#include "twohop/graph.h"

namespace twohop {

// Keeps the tag names in use within their limit, by refusing a batch before it is logged. Replicas
// that take new names at the same moment may pass it together, which does no harm. Thread-safe.
class TagNames {
 public:
  static constexpr size_t kMostNames = 64;

  using Names = std::set<std::string>;

  // `graph` outlives it.
  explicit TagNames(const Graph& graph) : graph_(&graph) {}

  // Returns the batch's names, which count as in use until they are released.
  absl::StatusOr<Names> Admit(const EdgeBatch& batch);
  void Release(const Names& names);

 private:
  const Graph* graph_;
  Mutex mutex_;
  std::multiset<std::string> queued_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace twohop
