#include "core/query/walk.h"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "core/query/vertex_lists.h"
#include "core/traversal/best_vertices.h"
#include "core/traversal/loops.h"

namespace twohop {
namespace {

uint64_t EdgesOf(std::span<const Hop::Source> sources) {
  uint64_t edges = 0;
  for (const Hop::Source& source : sources) edges += source.degree;
  return edges;
}

}  // namespace

// Each hop reads at least as much as the one before, so none takes more than an equal part of what
// is left. The exception is a third hop of limited width.
Walk::Walk(Query& query, const Asker& asker, const Plan& plan, Dampings& dampings)
    : query_(&query), asker_(&asker), plan_(plan), dampings_(&dampings) {
  const bool is_auto = plan.method == RecommendMethod::kAuto;
  if (!is_auto && plan.method != RecommendMethod::kThreeHop) {
    FirstHop(0.5);
    SecondHop(onward_, Side::kAhead, 1);
    CountTwoHops();
    return;
  }
  FirstHop(1.0 / 3);
  if (is_auto && query.directed()) SecondHop(onward_, Side::kAhead, 1.0 / 3);
  // If the first hop was only a sample, more of the second would cost much and add little.
  const double share_if_narrow = first_.complete() ? 0.75 : 0.15;
  SecondHop(query.directed() ? alongside_ : onward_, back(),
            plan.parameters.width == UINT32_MAX ? 0.5 : share_if_narrow);
  ThirdHop();
  reached_ = third_.reached();
  if (!is_auto) return;
  // A graph of users and items has no triangles, and its paths of two hops lead to other users.
  for (const Hop::Reached& a : Each(query, neighbours_, Reads::kNothing)) {
    if (onward_.WeightOf(a.vertex) > 0 && CountTwoHops()) break;
  }
}

void Walk::FirstHop(double share) {
  neighbours_ = asker_->basket();
  const std::optional<Vertex> v = asker_->vertex();
  if (!neighbours_.empty() || !v) return;
  Spread(first_, {{1, 1, *v, query_->Ahead(*v).size()}}, Side::kAhead, share);
  neighbours_ = first_.reached();
}

// A hub gives each of its neighbours little weight and costs the most to read, so it comes last.
void Walk::SecondHop(Hop& hop, Side side, double share) {
  List<Hop::Source> sources(*query_);
  sources.MakeRoom(neighbours_.size());
  for (const Hop::Reached& a : Each(*query_, neighbours_, Reads::kDegree)) {
    if (a.weight == 0 || !GoesOnThrough(a.vertex, side)) continue;
    const uint32_t degree = query_->Neighbours(a.vertex, side).size();
    if (degree == 0) continue;
    sources.Add({a.weight / degree, a.weight * WeightThrough(a.vertex, degree), a.vertex, degree,
                 static_cast<uint32_t>(&a - neighbours_.data())});
  }
  Spread(hop, sources.Take(), side, share);
}

double Walk::WeightThrough(Vertex a, uint32_t onward) const {
  using enum RecommendMethod;
  if (plan_.method == kAuto || plan_.method == kThreeHop)
    return dampings_->Of(plan_.parameters.first_damping)(onward);
  if (plan_.method == kCommonNeighbours || plan_.method == kJaccard) return 1;
  const double all =
      static_cast<double>(onward) + (query_->directed() ? query_->Behind(a).size() : 0);
  // A neighbour with one edge leads only back to v, so its weight does not matter.
  return 1 / (plan_.method == kAdamicAdar ? std::log(std::max(all, 2.0)) : all);
}

void Walk::ThirdHop() {
  const Damping& damping = dampings_->Of(plan_.parameters.second_damping);
  List<Hop::Source> sources(*query_);
  sources.MakeRoom(alongside().reached().size());
  for (const Hop::Reached& b : Each(*query_, alongside().reached(), Reads::kDegree)) {
    if (b.vertex == asker_->vertex() || !GoesOnThrough(b.vertex, Side::kAhead)) continue;
    // One with a single edge leads only back to a.
    const uint32_t degree = asker_->DegreeOf(b.vertex, Side::kAhead);
    if (degree < 2) continue;
    const double weight = b.weight * damping(degree);
    sources.Add({weight, weight, b.vertex, query_->Ahead(b.vertex).size()});
  }
  Narrow(sources);

  Sources targets;
  std::vector<size_t> unknown;
  const std::vector<Vertex> candidates = plan_.candidates.empty()
                                             ? std::vector<Vertex>()
                                             : FindDistinct(*query_, plan_.candidates, unknown);
  for (const Vertex x : Each(*query_, candidates, Reads::kDegree)) {
    if (const uint32_t degree = query_->Behind(x).size(); degree > 0)
      targets.push_back({1, 1, x, degree});
  }
  if (plan_.candidates.empty() || EdgesOf(targets) > std::min(budget_, EdgesOf(sources.items()))) {
    Spread(third_, sources.Take(), Side::kAhead, 1);
    return;
  }
  third_.Gather(sources.Take(), std::move(targets), back());
  budget_ -= third_.entries();
}

// Keeps the heaviest, with all that tie, and takes from each the weight of the next. So a b counts
// for little just before it drops out.
void Walk::Narrow(List<Hop::Source>& sources) {
  const size_t width = plan_.parameters.width;
  if (sources.size() <= width) return;
  sources.Rearrange([&](Sources& all) {
    std::vector<double> weights(all.size());
    std::ranges::transform(all, weights.begin(), &Hop::Source::weight);
    const auto last = weights.begin() + static_cast<ptrdiff_t>(width - 1);
    std::ranges::nth_element(weights, last, std::greater());
    double next = 0;
    for (const double weight : std::span(last, weights.end()))
      next = std::max(next, weight < *last ? weight : 0);
    narrowed_ = std::erase_if(all, [&](const Hop::Source& b) { return b.weight <= next; }) > 0;
    for (Hop::Source& b : all) b.weight -= next;
  });
}

// A sample of a large hub says as much as all of it, and leaves the budget for other lists.
void Walk::Spread(Hop& hop, Sources sources, Side side, double share) {
  constexpr uint64_t kAlwaysWhole = 8192;
  Hop::Limits limits{static_cast<uint64_t>(static_cast<double>(budget_) * share)};
  if (plan_.method == RecommendMethod::kAuto && plan_.parameters.width != UINT32_MAX)
    limits.entries_of_one_list = std::max(plan_.budget / 32, kAlwaysWhole);
  hop.Spread(std::move(sources), side, limits);
  budget_ -= hop.entries();
}

bool Walk::GoesOnThrough(Vertex v, Side side) {
  const bool goes_on = query_->GoesOnThrough(v, side);
  filtered_ = filtered_ || !goes_on;
  return goes_on;
}

// The two kinds of path get the same weight in all.
bool Walk::CountTwoHops() {
  if (scale_of_two_hops_ > 0) return false;
  const bool has_both = third_.total_weight() > 0 && onward_.total_weight() > 0;
  scale_of_two_hops_ = has_both ? third_.total_weight() / onward_.total_weight() : 1;
  if (!has_both) {
    if (reached_.empty()) reached_ = onward_.reached();
    return true;
  }
  of_both_.MakeRoom(onward_.reached().size() + third_.reached().size());
  for (const auto& [x, weight] : Each(*query_, onward_.reached(), Reads::kNothing))
    of_both_.Add({x, scale_of_two_hops_ * weight + third_.WeightOf(x)});
  for (const Hop::Reached& x : Each(*query_, third_.reached(), Reads::kNothing)) {
    if (onward_.WeightOf(x.vertex) == 0) of_both_.Add(x);
  }
  reached_ = of_both_.items();
  return true;
}

bool Walk::complete() const {
  return first_.complete() && onward_.complete() && alongside_.complete() && third_.complete();
}

double Walk::coverage() const {
  return first_.coverage() * std::min(onward_.coverage(), alongside_.coverage()) *
         third_.coverage();
}

std::vector<std::vector<std::string>> Walk::Via(std::span<const Vertex> targets) const {
  constexpr size_t kMostVia = 3;
  std::vector<std::vector<std::string>> ids(targets.size());
  if (targets.empty()) return ids;
  std::vector<Vertex> middles(third_.sources().size());
  std::ranges::transform(third_.sources(), middles.begin(), &Hop::Source::vertex);
  const Hop::Arrivals in_two =
      scale_of_two_hops_ > 0 ? onward_.ArrivalsAt(targets) : Hop::Arrivals();
  const Hop::Arrivals in_three = third_.ArrivalsAt(targets);
  const Hop::Arrivals at_middle = alongside().ArrivalsAt(middles);

  std::vector<double> shares(neighbours_.size());
  std::vector<uint32_t> givers;
  const auto add = [&](const Hop& hop, std::span<const uint32_t> sources, double scale) {
    for (const uint32_t source : sources) {
      const Hop::Source& a = hop.sources()[source];
      if (shares[a.label] == 0) givers.push_back(a.label);
      shares[a.label] += scale * a.weight;
    }
  };
  for (const size_t i : Each(*query_, std::views::iota(size_t{0}, targets.size()))) {
    add(onward_, in_two[i], scale_of_two_hops_);
    for (const uint32_t b : in_three[i])
      add(alongside(), at_middle[b], third_.sources()[b].weight / alongside().WeightOf(middles[b]));
    // The shares are compared in single precision, so that rounding in their sums breaks no tie.
    BestVertices best(*query_, kMostVia);
    for (const uint32_t a : std::exchange(givers, {}))
      best.Offer(neighbours_[a].vertex, static_cast<float>(std::exchange(shares[a], 0)));
    ids[i] = best.TakeIds();
  }
  return ids;
}

}  // namespace twohop
