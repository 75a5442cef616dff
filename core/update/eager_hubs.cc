#include "core/update/eager_hubs.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/store/assemble.h"

namespace twohop {
namespace {

// How many hubs a new neighbour may concern, on average. One that was chosen before stays up to
// twice that, so that it is not caught up again and again.
constexpr double kHubsPerHash = 4;
constexpr uint64_t kNeighboursCaughtUpAtOnce = 65'536;
constexpr int64_t kEdgesToWaitPerHub = 64;

double ShareOfHashesAbove(uint8_t value) {
  return WeightOf(value) / static_cast<double>(WeightOf(0));
}

}  // namespace

void EagerHubs::BeforeRound(size_t edges, bool lagging) {
  const uint64_t version = store_->Sum(&ShardStore::large_hubs_version);
  edges_to_wait_ -= static_cast<int64_t>(edges);
  if (version == version_ && edges_to_wait_ > 0) return;
  Choose(lagging);
  version_ = store_->Sum(&ShardStore::large_hubs_version);
}

void EagerHubs::Choose(bool lagging) {
  const auto smallest = [&](Vertex hub) { return store_->min_registers()[hub]; };
  std::vector<Vertex> large;
  for (int shard = 0; shard < store_->layout().shards(); ++shard) {
    for (const Row row : store_->shard(shard).large_hubs)
      large.push_back(store_->layout().VertexAt(shard, row));
  }
  std::ranges::sort(large, std::greater(), smallest);
  edges_to_wait_ = kEdgesToWaitPerHub * std::max<int64_t>(std::ssize(large), 1);

  hubs_.clear();
  double work = 0;
  uint64_t caught_up = 0;
  for (const Vertex v : large) {
    bool& eager = store_->hub(v).eager;
    work += ShareOfHashesAbove(smallest(v));
    if (eager || work > kHubsPerHash || !store_->IsBuilt(v)) {
      eager = eager && work <= 2 * kHubsPerHash;
    } else if (caught_up > kNeighboursCaughtUpAtOnce) {
      edges_to_wait_ = 0;
    } else {
      eager = true;
      if (lagging) CatchUp(v);
      if (lagging) caught_up += store_->state(v).out.size();
    }
    if (eager) hubs_.push_back(v);
  }

  std::ranges::sort(hubs_, {}, smallest);
  below_ = {};
  for (const Vertex v : hubs_) ++below_[smallest(v)];
  std::exclusive_scan(below_.begin(), below_.end(), below_.begin(), 0U);
}

void EagerHubs::CatchUp(Vertex hub) {
  const int shard = store_->layout().ShardOf(hub);
  const VertexState& state = store_->state(hub);
  AddDeltas(*store_, hub, store_->shard(shard).hubs.two_ball(state.hub));
  store_->SummariseTwoBall(hub);
  ranker_->shard(shard).OnTwoBallRebuilt(state);
}

}  // namespace twohop
