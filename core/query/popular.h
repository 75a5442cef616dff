#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <absl/functional/function_ref.h>

#include "core/query/recommender.h"

namespace twohop {

// An id's prefix up to its first colon, which is empty if it has none.
inline std::string KindOf(std::string_view id) {
  return std::string(id.substr(0, id.find(':') + 1));
}

// Fills lists with the vertices that the most edges lead to. Unless the options choose what to
// list, it keeps to the kinds of the asker's neighbours. A vertex with none is taken to be like the
// most popular of its own kind.
//
// Each choice of kinds takes a pass over the graph's vertices, once in a query.
class Popular {
 public:
  // Both outlive it.
  Popular(Query& query, const Recommender& recommender)
      : query_(&query), recommender_(&recommender) {}

  // These two run steps of their own, and call `asker` in each.
  void FillForVertex(std::string_view id, absl::FunctionRef<Asker()> asker,
                     std::vector<Recommendation>& list);
  void FillForBasket(const Basket& basket, absl::FunctionRef<Asker()> asker,
                     std::vector<Recommendation>& list);

 private:
  using Kinds = std::set<std::string>;  // With none, every id is of one.
  struct Ranking {
    size_t asked_for = 0;
    std::vector<std::string> ids;
  };

  void Fill(const Kinds& kinds, absl::FunctionRef<Asker()> asker,
            std::vector<Recommendation>& list);
  Kinds KindsNextTo(std::string_view id) const;
  const Kinds& KindsNextToKind(const std::string& kind);
  std::vector<std::string> MostPopular(size_t count, Side side,
                                       absl::FunctionRef<bool(Vertex)> wanted) const;

  Query* query_;
  const Recommender* recommender_;
  std::map<Kinds, Ranking> rankings_;
  std::map<std::string, Kinds> next_to_kind_;
};

}  // namespace twohop
