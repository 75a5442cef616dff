#pragma once

#include <atomic>

#include "twohop/graph.h"

namespace twohop {

// While one of these lives, compaction gives no vertex another number. Take one before reading any
// Vertex that is to be kept while the graph's lock is let go. The graph outlives it.
class NumberPin {
 public:
  explicit NumberPin(const Graph& graph);
  explicit NumberPin(const Engine& engine);
  NumberPin(const NumberPin& other) : pins_(other.pins_) { ++*pins_; }
  NumberPin& operator=(const NumberPin&) = delete;
  ~NumberPin() { --*pins_; }

 private:
  std::atomic<int>* pins_;
};

}  // namespace twohop
