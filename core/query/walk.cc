#include "core/query/walk.h"

#include <algorithm>

namespace twohop {
namespace {

constexpr size_t kDegreeLookahead = 16;

}  // namespace

// A hub's table is in the order of a hash, so the neighbours that fit are a fair sample.
absl::Status Walk::FirstHop(uint64_t parts) {
  const uint64_t degree = query_->Ahead(start_).size();
  const uint64_t allowance = std::min(degree, budget_ / parts);
  complete_ = allowance == degree;
  if (!complete_ && overflow_ == Overflow::kSkip) return absl::OkStatus();
  budget_ -= allowance;
  TWOHOP_TRY(query_->Charge(allowance));
  constexpr size_t kBytesInVia = 56;
  TWOHOP_TRY(query_->ReserveMemory(allowance * (sizeof(Vertex) + kBytesInVia)));
  ExactSet& seen = query_->ScratchSet(1);
  seen.Clear(query_->view());
  neighbours_.reserve(allowance);
  return query_->ForEachNeighbourWhile(start_, Query::kAhead, allowance + 1, [&](Vertex a) {
    if (neighbours_.size() == allowance) return false;
    if (a < seen.limit() && seen.Add(a)) neighbours_.push_back(a);
    return true;
  });
}

absl::Status Walk::SecondHop(Leg leg, WeightOf weight_of, uint64_t parts) {
  TWOHOP_TRY(query_->ReserveMemory(neighbours_.size() * sizeof(Source)));
  std::vector<Source> sources;
  sources.reserve(neighbours_.size());
  for (size_t i = 0; i < neighbours_.size(); ++i) {
    TWOHOP_TRY(query_->YieldAfter(1));
    if (i + kDegreeLookahead < neighbours_.size())
      query_->view().Out(neighbours_[i + kDegreeLookahead]).PrefetchSize();
    const Vertex a = neighbours_[i];
    const uint32_t ahead = query_->Ahead(a).size();
    const uint32_t behind = query_->Behind(a).size();
    const uint32_t degree = leg == kAlongside ? behind : ahead;
    if (degree == 0) continue;
    const uint64_t all = query_->view().directed() ? uint64_t{ahead} + behind : degree;
    sources.push_back({EqualShare(degree, all), weight_of(degree, all), a, degree});
  }
  return Spread(std::move(sources), leg, budget_ / parts);
}

absl::Status Walk::ThirdHop() {
  TWOHOP_TRY(query_->ReserveMemory(reached_.size() * sizeof(Source)));
  std::vector<Source> sources;
  sources.reserve(reached_.size());
  for (uint32_t i = 0; i < reached_.size(); ++i) {
    TWOHOP_TRY(query_->YieldAfter(1));
    if (i + kDegreeLookahead < reached_.size())
      query_->Ahead(reached_[i + kDegreeLookahead].vertex).PrefetchSize();
    const Vertex b = reached_[i].vertex;
    const uint32_t degree = query_->Ahead(b).size();
    if (b == start_ || degree == 0 || reached_[i].weight[alongside()] == 0) continue;
    const double weight = reached_[i].weight[alongside()] / degree;
    sources.push_back({weight, weight, b, degree, i});
  }
  return Spread(std::move(sources), kThird, budget_);
}

void Walk::KeepWhatFits(std::vector<Source>& sources, uint64_t allowance) {
  std::ranges::sort(sources, std::greater(), &Source::priority);
  size_t fitting = 0;
  for (; sources[fitting].degree <= allowance; ++fitting) allowance -= sources[fitting].degree;
  const double too_low = sources[fitting].priority;
  std::erase_if(sources, [&](const Source& source) { return source.priority <= too_low; });
}

// The first source that does not fit is read as far as the allowance goes, so even a vertex whose
// only neighbour is a hub reaches something.
absl::Status Walk::Spread(std::vector<Source> sources, Leg leg, uint64_t allowance) {
  TWOHOP_TRY(query_->CheckFetched());
  const Query::Side side = leg == kAlongside ? Query::kBehind : Query::kAhead;
  uint64_t wanted = 0;
  query_->WithoutLockIfLong(sources.size(), [&] {
    skipped_a_hub_ |= std::erase_if(sources, [&](const Source& source) {
                        return !query_->GoesOnThrough(source.degree);
                      }) > 0;
    for (const Source& source : sources) wanted += source.degree;
    if (wanted > allowance && overflow_ == Overflow::kSkip) KeepWhatFits(sources, allowance);
    std::ranges::make_heap(sources, std::less());
  });
  complete_ = complete_ && wanted <= allowance;
  allowance = std::min(allowance, wanted);
  budget_ -= allowance;
  TWOHOP_TRY(query_->Charge(allowance));
  TWOHOP_TRY(MakeRoom(allowance, std::min<size_t>(allowance, sources.size())));

  const size_t last_step = steps_.size() + allowance;
  for (uint64_t left = allowance; !sources.empty() && left > 0 && steps_.size() < last_step;) {
    std::ranges::pop_heap(sources, std::less());
    sources_.push_back(sources.back());
    sources.pop_back();
    const size_t first_step = steps_.size();
    query_->Neighbours(sources.empty() ? start_ : sources.front().vertex, side).PrefetchList();
    TWOHOP_TRY(query_->ForEachNeighbourWhile(sources_.back().vertex, side, left, [&](Vertex to) {
      AddStep(to, leg, first_step);
      return steps_.size() < last_step;
    }));
    left -= std::min<uint64_t>(left, sources_.back().degree);
  }
  return absl::OkStatus();
}

void Walk::AddStep(Vertex to, Leg leg, size_t first_step) {
  const auto [place, is_new] = index_.try_emplace(to, reached_.size());
  if (is_new) reached_.push_back({to});
  Reached& reached = reached_[place->second];
  const auto source = static_cast<uint32_t>(sources_.size() - 1);
  // Reading a hub in slices may give a neighbour twice.
  if (reached.last_step[leg] != kNone && reached.last_step[leg] >= first_step) return;
  reached.weight[leg] += sources_.back().weight;
  steps_.push_back({source, std::exchange(reached.last_step[leg], steps_.size())});
}

// Growing these in the middle of a large walk would keep changes waiting.
absl::Status Walk::MakeRoom(size_t entries, size_t sources) {
  constexpr size_t kBytesPerVertex = sizeof(Reached) + 21;  // The index is at least 7/16 full.
  const size_t vertices = std::min<size_t>(reached_.size() + entries, query_->view().VertexCount());
  const size_t kept = vertices > reached_.capacity() ? 0 : std::min(vertices, reached_.size());
  TWOHOP_TRY(query_->ReserveMemory((steps_.size() + entries) * sizeof(Step) +
                                   (sources_.size() + sources) * sizeof(Source) +
                                   (vertices - kept) * kBytesPerVertex));
  query_->WithoutLockIfLong(vertices / 4, [&] {
    sources_.reserve(sources_.size() + sources);
    steps_.reserve(steps_.size() + entries);
    reached_.reserve(vertices);
    index_.reserve(vertices);
  });
  return absl::OkStatus();
}

std::vector<std::pair<Vertex, double>> Walk::Via(const Reached& target, bool onward,
                                                 bool third) const {
  const auto for_each_source = [&](const Reached& to, Leg leg, auto visit) {
    for (uint32_t i = to.last_step[leg]; i != kNone; i = steps_[i].previous) {
      visit(sources_[steps_[i].source]);
    }
  };
  absl::flat_hash_map<Vertex, double> through;
  if (onward)
    for_each_source(target, kOnward, [&](const Source& a) { through[a.vertex] += a.weight; });
  if (third) {
    for_each_source(target, kThird, [&](const Source& b) {
      for_each_source(reached_[b.reached], alongside(),
                      [&](const Source& a) { through[a.vertex] += a.weight / b.degree; });
    });
  }
  return {through.begin(), through.end()};
}

}  // namespace twohop
