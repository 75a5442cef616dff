#include "core/store/shard_store.h"

#include <algorithm>
#include <utility>

namespace twohop {

ShardStore::ShardStore(const GraphOptions& options, int shard)
    : index(shard),
      directed(options.directed),
      reversed(options.sketch_direction == Direction::kIn),
      seed(options.seed),
      registers(options.registers) {}

void ShardStore::AddLargeHub(Row row) {
  large_hubs.push_back(row);
  ++large_hubs_version;
}

void ShardStore::RemoveLargeHub(Row row) {
  hubs[states[row].hub].eager = false;
  std::erase(large_hubs, row);
  ++large_hubs_version;
}

void ShardStore::SortLargeHubs() {
  if (!std::exchange(large_hubs_changed, false)) return;
  const auto degree = [&](Row row) { return states[row].out.size(); };
  if (!std::ranges::is_sorted(large_hubs, std::greater(), degree))
    std::ranges::sort(large_hubs, std::greater(), degree);
}

size_t ShardStore::MemoryBytes() const {
  return pool.MemoryBytes() + dictionary.MemoryBytes() + states.MemoryBytes() + in.MemoryBytes() +
         hubs.MemoryBytes() + times.MemoryBytes();
}

}  // namespace twohop
