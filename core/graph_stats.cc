#include "twohop/graph_stats.h"

namespace twohop {

namespace {

constexpr std::array kEdgeCountFields = {&EdgeCounts::inserted,
                                         &EdgeCounts::duplicates,
                                         &EdgeCounts::self_loops,
                                         &EdgeCounts::deleted,
                                         &EdgeCounts::missing,
                                         &EdgeCounts::deleted_vertices,
                                         &EdgeCounts::missing_vertices,
                                         &EdgeCounts::edges_of_deleted_vertices,
                                         &EdgeCounts::late,
                                         &EdgeCounts::expired,
                                         &EdgeCounts::expired_vertices,
                                         &EdgeCounts::ahead,
                                         &EdgeCounts::tagged,
                                         &EdgeCounts::untagged,
                                         &EdgeCounts::unchanged_tags};

}  // namespace

EdgeCounts& EdgeCounts::operator+=(const EdgeCounts& other) {
  for (const auto field : kEdgeCountFields) this->*field += other.*field;
  return *this;
}

EdgeCounts EdgeCounts::operator-(const EdgeCounts& earlier) const {
  EdgeCounts since = *this;
  for (const auto field : kEdgeCountFields) since.*field -= earlier.*field;
  return since;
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
