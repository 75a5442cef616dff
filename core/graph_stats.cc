#include "twohop/graph_stats.h"

namespace twohop {

EdgeCounts& EdgeCounts::operator+=(const EdgeCounts& other) {
  inserted += other.inserted;
  duplicates += other.duplicates;
  self_loops += other.self_loops;
  return *this;
}

UpdateCounts& UpdateCounts::operator+=(const UpdateCounts& other) {
  heavy += other.heavy;
  threshold += other.threshold;
  random += other.random;
  settling += other.settling;
  skipped += other.skipped;
  applied += other.applied;
  for (size_t i = 0; i < flushes_by_size.size(); ++i)
    flushes_by_size[i] += other.flushes_by_size[i];
  heap_operations += other.heap_operations;
  return *this;
}

}  // namespace twohop
