#pragma once

#include "core/ranking/announcer.h"
#include "core/ranking/ranker.h"
#include "core/store/one_ball.h"
#include "core/update/eager_hubs.h"
#include "core/update/lazy_policy.h"
#include "core/update/light_updates.h"
#include "core/update/outbox.h"
#include "twohop/graph_stats.h"

namespace twohop {

// What Lazy-Alg and the ranking do about each edge that one shard's Linker adds.
class LazyUpdates {
 public:
  static constexpr bool kKeepsDeltas = true;

  LazyUpdates(Store& store, int shard, Ranker& ranker, const EagerHubs& eager,
              const GraphOptions& options)
      : own_(&store.shard(shard)),
        ranker_(&ranker.shard(shard)),
        eager_(&eager),
        policy_(options.phi, options.k),
        outbox_(store, shard),
        light_(store, shard, outbox_, *ranker_, counts_),
        announcer_(store, shard, ranker.threshold()) {}

  void OnHash(Row row, VertexState& state, const VertexHash& hash) {
    AddToDelta(*own_, state, hash);
    if (const auto hubs = eager_->Below(hash.value); !hubs.empty())
      light_.ToEagerHubs(row, state, hubs);
  }
  void OnOutEdge(Row row, VertexState& state) {
    policy_.OnEdge(row, state, light_);
    announcer_.OnOutEdge(row, state);
    ranker_->OnDegreeRose(row, state);
  }
  // The tail's heavy update needs the head's 1-ball, so the head's shard sends it.
  void OnInEdge(Row row, const VertexState& state, Vertex tail) {
    outbox_.Send(Message::BallOf(row, state), tail);
    announcer_.OnInEdge(state, tail);
    ++counts_.heavy;
  }
  void OnIsolated(Row row, VertexState& state) {
    if (state.excess != RankThreshold::kCandidate) ranker_->OnDegreeRose(row, state);
  }

  // Sends a bounded part of the flushes and announcements. Call it again while any are queued.
  void Send() {
    light_.Send();
    announcer_.Send();
  }
  bool has_queued() const { return light_.has_queued() || announcer_.has_queued(); }

  const Outbox& outbox() const { return outbox_; }
  Announcer& announcer() { return announcer_; }
  LightUpdates& light() { return light_; }
  const LightUpdates& light() const { return light_; }
  const UpdateCounts& counts() const { return counts_; }

 private:
  ShardStore* own_;
  ShardRanker* ranker_;
  const EagerHubs* eager_;
  LazyPolicy policy_;
  UpdateCounts counts_;
  Outbox outbox_;
  LightUpdates light_;
  Announcer announcer_;
};

}  // namespace twohop
