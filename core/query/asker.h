#pragma once

#include <optional>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "core/traversal/hop.h"

namespace twohop {

// Whom a recommendation is for: a vertex, or someone whose neighbours would be those of a basket.
// With both, the walk starts from the basket, and the vertex's neighbours are still not listed.
class Asker {
 public:
  Asker(const Query& query, std::optional<Vertex> vertex) : query_(&query), vertex_(vertex) {}

  // One that is added twice keeps the larger weight.
  void AddToBasket(Vertex v, double weight) {
    const auto [place, is_new] = places_.try_emplace(v, basket_.size());
    if (is_new) basket_.push_back({v, weight});
    basket_[place->second].weight = std::max(basket_[place->second].weight, weight);
  }
  // Makes it as if the vertex had no edge to this neighbour.
  void Hide(Vertex v) { hidden_.insert(v); }

  std::optional<Vertex> vertex() const { return vertex_; }
  std::span<const Hop::Reached> basket() const { return basket_; }
  const absl::flat_hash_set<Vertex>& hidden() const { return hidden_; }
  uint64_t degree() const {
    return basket_.empty() && vertex_ ? query_->Ahead(*vertex_).size() : basket_.size();
  }

  // Whether x is the asker or one of its neighbours.
  bool Has(Vertex x) const {
    if (x == vertex_ || places_.contains(x)) return true;
    return vertex_ && !IsHidden(x) && query_->Ahead(*vertex_).Contains(x);
  }
  uint32_t DegreeOf(Vertex x, Side side) const {
    const uint32_t degree = query_->Neighbours(x, side).size();
    const bool has_hidden_edge = IsHidden(x) && (side == Side::kBehind || !query_->directed());
    return degree > 0 && has_hidden_edge ? degree - 1 : degree;
  }

 private:
  bool IsHidden(Vertex x) const { return !hidden_.empty() && hidden_.contains(x); }

  const Query* query_;
  std::optional<Vertex> vertex_;
  std::vector<Hop::Reached> basket_;
  absl::flat_hash_map<Vertex, size_t> places_;  // In basket_.
  absl::flat_hash_set<Vertex> hidden_;
};

}  // namespace twohop
