#include "core/traversal/steps.h"

#include <algorithm>
#include <numeric>

#include <absl/strings/str_cat.h>

#include "core/traversal/query_options.h"

namespace twohop {

Steps::Steps(Pacer& pacer, const QueryOptions& options, Peers* peers)
    : pacer_(&pacer),
      options_(&options),
      view_(pacer.graph().store()),
      work_left_(options.max_exact_work) {
  if (peers != nullptr) StartExcerpt();
}

void Steps::StartExcerpt() {
  const GraphOptions& graph = pacer_->graph().options();
  excerpt_ =
      std::make_unique<Excerpt>(graph, *pacer_->graph().peers(), ProjectionOf(graph, *options_));
  view_ = GraphView(view_.store(), excerpt_.get());
}

std::optional<Vertex> Steps::Find(const Key& id) {
  const uint64_t before = misses();
  const std::optional<Vertex> v = view_.Find(id);
  guesses_ += misses() - before;
  return v;
}

bool Steps::Charge(uint64_t entries) {
  if (entries > work_left_) {
    return pacer_->Check(absl::ResourceExhaustedError(
        absl::StrCat("exact answers would read more than ", options_->max_exact_work,
                     " adjacency entries; ask for fewer in one call, or use the sketches")));
  }
  work_left_ -= entries;
  return pacer_->status().ok();
}

void Steps::RunAndFetch(size_t count, Pace pace, AnyStep step) {
  constexpr size_t kBytesPerGroup = size_t{16} << 20;
  constexpr size_t kLargestGroup = 16'384;
  constexpr size_t kMostBytesKept = size_t{256} << 20;
  for (size_t first = 0, size = pace.at_once; first < count && pacer_->status().ok();) {
    if (!pace.keeps_vertices && excerpt_->MemoryBytes() > kMostBytesKept) {
      pacer_->WithoutLock([&] { StartExcerpt(); });
    } else if (excerpt_->FactBytes() > kMostBytesKept) {
      pacer_->WithoutLock([&] { excerpt_->ForgetFacts(); });
    }
    std::vector<size_t> steps(std::min(size, count - first));
    std::iota(steps.begin(), steps.end(), first);
    first += steps.size();
    const size_t before = excerpt_->MemoryBytes();
    RunGroup(std::move(steps), pace.reads, step);
    const size_t fetched = std::max(excerpt_->MemoryBytes(), before + 1) - before;
    size =
        std::clamp<size_t>(size * kBytesPerGroup / fetched, 1, std::min(4 * size, kLargestGroup));
  }
}

// A run that has missed reads less than its last will, so it too can show that the limit on exact
// work is passed. That spares fetching what could never be used.
void Steps::RunGroup(std::vector<size_t> steps, Reads reads, AnyStep step) {
  // Each round answers what the last run missed, and no query goes a tenth as deep as this.
  constexpr int kMostRounds = 200;
  for (int round = 0; round < kMostRounds; ++round) {
    size_t unfinished = 0;
    uint64_t refund = 0;
    for (const size_t i : steps) {
      if (!pacer_->YieldAfter(static_cast<size_t>(reads))) return;
      const uint64_t missed = excerpt_->misses();
      const uint64_t work_left = work_left_;
      const uint64_t forked = Fork();
      step(i);
      Rejoin(forked);
      if (excerpt_->misses() == missed) continue;
      steps[unfinished++] = i;
      refund += work_left - work_left_;
    }
    steps.resize(unfinished);
    if (steps.empty() || !pacer_->status().ok()) return;
    work_left_ += refund;

    const Settling settling = pacer_->position().settled ? Settling::kIfQuick : Settling::kNone;
    pacer_->WithoutLock([&] { pacer_->Check(excerpt_->Fetch(settling, *options_)); });
    pacer_->AlsoAt(excerpt_->position());
    guesses_ = 0;
  }
  pacer_->Check(absl::UnavailableError("the graph changes too fast for this query; ask again"));
}

}  // namespace twohop
