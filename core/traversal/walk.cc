#include "core/traversal/walk.h"

#include <algorithm>

#include "core/traversal/loops.h"
#include "core/traversal/vertex_set.h"

namespace twohop {

// Giving back the memory of a large walk takes milliseconds.
Walk::~Walk() {
  pacer().WithoutLockIfLong(steps_.size() / 16, [&] {
    steps_.Take();
    sources_.Take();
    reached_.Take();
    index_ = {};
  });
}

// A hub's table is in the order of a hash, so the neighbours that fit are a fair sample.
void Walk::FirstHop(uint64_t parts) {
  constexpr size_t kBytesInVia = 56;
  const uint64_t degree = query().Ahead(start_).size();
  const uint64_t allowance = std::min(degree, budget_ / parts);
  complete_ = allowance == degree;
  if (!complete_ && overflow_ == Overflow::kSkip) return;
  budget_ -= allowance;
  if (!query().Charge(allowance) || !pacer().ReserveMemory(allowance * kBytesInVia)) return;
  neighbours_.MakeRoom(allowance);
  VertexSet seen(query());
  for (const Vertex a : EachNeighbour(query(), start_, {.most = allowance + 1})) {
    if (neighbours_.size() == allowance) break;
    if (seen.Add(a)) neighbours_.Add(a);
  }
}

void Walk::SecondHop(Leg leg, WeightOf weight_of, uint64_t parts) {
  List<Source> sources(query());
  sources.MakeRoom(neighbours_.size());
  for (const Vertex a : Each(query(), neighbours_.items(), Reads::kDegree)) {
    if (!GoesOnThrough(a, leg == kAlongside ? Side::kBehind : Side::kAhead)) continue;
    const uint32_t ahead = query().Ahead(a).size();
    const uint32_t behind = query().Behind(a).size();
    const uint32_t degree = leg == kAlongside ? behind : ahead;
    if (degree == 0) continue;
    const uint64_t all = query().directed() ? uint64_t{ahead} + behind : degree;
    sources.Add({EqualShare(degree, all), weight_of(degree, all), a, degree});
  }
  Spread(sources.Take(), leg, budget_ / parts);
}

void Walk::ThirdHop() {
  List<Source> sources(query());
  sources.MakeRoom(reached_.size());
  for (const Reached& b : Each(query(), reached(), Reads::kDegree)) {
    if (b.vertex == start_ || b.weight[alongside()] == 0 || !GoesOnThrough(b.vertex, Side::kAhead))
      continue;
    const uint32_t degree = query().Ahead(b.vertex).size();
    if (degree == 0) continue;
    const double weight = b.weight[alongside()] / degree;
    sources.Add({weight, weight, b.vertex, degree, static_cast<uint32_t>(&b - reached().data())});
  }
  Spread(sources.Take(), kThird, budget_);
}

bool Walk::GoesOnThrough(Vertex v, Side side) {
  const bool goes_on = query().GoesOnThrough(v, side);
  filtered_ = filtered_ || !goes_on;
  return goes_on;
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
void Walk::Spread(std::vector<Source> sources, Leg leg, uint64_t allowance) {
  if (steps().HasMissed()) return;
  uint64_t wanted = 0;
  pacer().WithoutLockIfLong(sources.size(), [&] {
    for (const Source& source : sources) wanted += source.degree;
    if (wanted > allowance && overflow_ == Overflow::kSkip) KeepWhatFits(sources, allowance);
    std::ranges::make_heap(sources, std::less());
  });
  complete_ = complete_ && wanted <= allowance;
  allowance = std::min(allowance, wanted);
  budget_ -= allowance;
  if (!query().Charge(allowance) || !MakeRoom(allowance, sources.size())) return;

  const Side side = leg == kAlongside ? Side::kBehind : Side::kAhead;
  const size_t last_step = steps_.size() + allowance;
  for (uint64_t left = allowance; !sources.empty() && left > 0 && steps_.size() < last_step;) {
    std::ranges::pop_heap(sources, std::less());
    const Source& source = sources_.items().emplace_back(sources.back());
    sources.pop_back();
    const size_t first_step = steps_.size();
    query().Stored(sources.empty() ? start_ : sources.front().vertex, side).PrefetchList();
    for (const Vertex to : EachNeighbour(query(), source.vertex, {.side = side, .most = left})) {
      AddStep(to, leg, first_step);
      if (steps_.size() == last_step) break;
    }
    left -= std::min<uint64_t>(left, source.degree);
  }
}

[[gnu::always_inline, gnu::flatten]] inline void Walk::AddStep(Vertex to, Leg leg,
                                                               size_t first_step) {
  const auto [place, is_new] = index_.try_emplace(to, reached_.size());
  if (is_new) reached_.items().push_back({to});
  Reached& reached = reached_.items()[place->second];
  const auto source = static_cast<uint32_t>(sources_.size() - 1);
  // Reading a hub in slices may give a neighbour twice.
  if (reached.last_step[leg] != kNone && reached.last_step[leg] >= first_step) return;
  reached.weight[leg] += sources_.items().back().weight;
  steps_.items().push_back({source, std::exchange(reached.last_step[leg], steps_.size())});
}

// Growing these in the middle of a large walk would keep changes waiting.
bool Walk::MakeRoom(size_t entries, size_t sources) {
  constexpr size_t kIndexBytesPerVertex = 21;  // It is at least 7/16 full.
  const size_t vertices =
      std::clamp<size_t>(view().VertexCount(), reached_.size(), reached_.size() + entries);
  if (!pacer().ReserveMemory(vertices * kIndexBytesPerVertex)) return false;
  pacer().WithoutLockIfLong(vertices / 4, [&] { index_.reserve(vertices); });
  return steps_.MakeRoom(entries) && sources_.MakeRoom(std::min(entries, sources)) &&
         reached_.MakeRoom(vertices - reached_.size());
}

std::vector<std::pair<Vertex, double>> Walk::Via(const Reached& target, bool onward) const {
  const auto for_each_source = [&](const Reached& to, Leg leg, auto visit) {
    for (uint32_t i = to.last_step[leg]; i != kNone; i = steps_.items()[i].previous) {
      visit(sources_.items()[steps_.items()[i].source]);
    }
  };
  std::vector<std::pair<Vertex, double>> shares;
  pacer().WithoutLockIfLong(reached_.size() / 4, [&] {
    absl::flat_hash_map<Vertex, double> through;
    if (onward)
      for_each_source(target, kOnward, [&](const Source& a) { through[a.vertex] += a.weight; });
    for_each_source(target, kThird, [&](const Source& b) {
      for_each_source(reached()[b.reached], alongside(),
                      [&](const Source& a) { through[a.vertex] += a.weight / b.degree; });
    });
    shares.assign(through.begin(), through.end());
  });
  return shares;
}

}  // namespace twohop
