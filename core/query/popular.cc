#include "core/query/popular.h"

#include <ranges>

#include "core/query/vertex_lists.h"
#include "core/traversal/loops.h"

namespace twohop {

void Popular::FillForVertex(std::string_view id, absl::FunctionRef<Asker()> asker,
                            std::vector<Recommendation>& list) {
  if (list.size() >= recommender_->options().n) return;
  Kinds kinds;
  if (!recommender_->chooses()) {
    kinds = KindsNextTo(id);
    if (kinds.empty()) kinds = KindsNextToKind(KindOf(id));
  }
  Fill(kinds, asker, list);
}

void Popular::FillForBasket(const Basket& basket, absl::FunctionRef<Asker()> asker,
                            std::vector<Recommendation>& list) {
  if (list.size() >= recommender_->options().n) return;
  Kinds kinds;
  for (const std::string_view id : Each(*query_, basket.ids, Reads::kId)) kinds.insert(KindOf(id));
  Fill(recommender_->chooses() ? Kinds() : kinds, asker, list);
}

void Popular::Fill(const Kinds& kinds, absl::FunctionRef<Asker()> asker,
                   std::vector<Recommendation>& list) {
  constexpr uint64_t kMostPassedOver = 100'000;
  const size_t n = recommender_->options().n;
  // The asker and its neighbours may all be among the most popular.
  const size_t needed =
      n + 1 + std::min(query_->Step([&] { return asker().degree(); }), kMostPassedOver);
  Ranking& ranking = rankings_[kinds];
  if (ranking.asked_for < needed && ranking.ids.size() == ranking.asked_for) {
    ranking.asked_for = 2 * needed + 100;
    ranking.ids = MostPopular(ranking.asked_for, Side::kBehind, [&](Vertex x) {
      return recommender_->MayList(x) &&
             (kinds.empty() || kinds.contains(KindOf(query_->view().Id(x))));
    });
  }

  list = query_->Step([&] {
    const Asker one = asker();
    absl::flat_hash_set<std::string_view> listed;
    for (const Recommendation& earlier : list) listed.insert(earlier.id);
    std::vector<Recommendation> filled = list;
    for (const std::string& popular : Each(*query_, ranking.ids, Reads::kId)) {
      if (filled.size() == n) break;
      const std::optional<Vertex> x = query_->Find(popular);
      if (x && !one.Has(*x) && !listed.contains(popular))
        filled.push_back({.id = popular, .popular = true});
    }
    return filled;
  });
}

Popular::Kinds Popular::KindsNextTo(std::string_view id) const {
  constexpr size_t kMostRead = 1024;
  return query_->Step([&] {
    Kinds kinds;
    const std::optional<Vertex> v = query_->Find(id);
    if (!v) return kinds;
    size_t read = 0;
    for (const Vertex a : EachNeighbour(*query_, *v, {.reads = Reads::kId, .most = kMostRead})) {
      kinds.insert(KindOf(query_->view().Id(a)));
      if (++read == kMostRead) break;
    }
    return kinds;
  });
}

const Popular::Kinds& Popular::KindsNextToKind(const std::string& kind) {
  const auto [place, is_new] = next_to_kind_.try_emplace(kind);
  if (!is_new) return place->second;
  const auto is_of_kind = [&](Vertex x) { return KindOf(query_->view().Id(x)) == kind; };
  for (const std::string& id : MostPopular(1, Side::kAhead, is_of_kind))
    place->second = KindsNextTo(id);
  return place->second;
}

std::vector<std::string> Popular::MostPopular(size_t count, Side side,
                                              absl::FunctionRef<bool(Vertex)> wanted) const {
  return query_->Step([&] {
    const GraphView& view = query_->view();
    BestVertices best(*query_, count);
    const auto offer = [&](Vertex x) {
      // No projection has more edges than are stored, and those are quick to count.
      const double stored =
          static_cast<double>(view.Out(x).size()) + (view.directed() ? view.In(x).size() : 0);
      if (!best.MayKeep(stored)) return;
      const uint32_t degree = query_->Neighbours(x, side).size();
      if (degree > 0 && best.MayKeep(degree) && wanted(x)) best.Offer(x, degree);
    };
    if (const auto ids = recommender_->options().candidates; !ids.empty()) {
      std::vector<size_t> unknown;
      for (const Vertex x : Each(*query_, FindDistinct(*query_, ids, unknown), Reads::kDegree))
        offer(x);
    } else if (const Vertex limit = view.ListVertices(); query_->Charge(limit)) {
      for (const Vertex x : Each(*query_, std::views::iota(Vertex{0}, limit), Reads::kNothing)) {
        if (view.Has(x)) offer(x);
      }
    }
    return best.TakeIds();
  });
}

}  // namespace twohop
