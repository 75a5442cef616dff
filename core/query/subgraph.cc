// The edges among the members of some neighbourhoods.

#include <algorithm>
#include <numeric>

#include "core/query/members.h"
#include "core/query/vertex_lists.h"
#include "core/traversal/answer_each.h"

namespace twohop {
namespace {

using Edge = SubgraphAnswer::Edge;

// Takes the members in order, and lists the edges between each and those before it. That reads a
// member's neighbours or those earlier members, whichever are fewer, so a hub costs little.
class EdgeLister {
 public:
  EdgeLister(Query& query, std::span<const Member> members) : query_(&query) {
    for (const Member& member : Each(query, members, Reads::kId)) {
      const std::optional<Vertex> v = query.Find(member.id);
      if (!v || !is_member_.Add(*v)) continue;
      in_order_.Add({*v, static_cast<uint32_t>(&member - members.data())});
      by_vertex_.Add(in_order_.items().back());
    }
    by_vertex_.Sort(std::less(), &Ranked::vertex);
  }

  // Returns all the edges, or else more than `limit` of them.
  std::vector<Edge> Edges(uint64_t limit) {
    for (const Ranked& x : Each(*query_, in_order_.items(), Reads::kId)) {
      for (const Ranked& y : Each(*query_, MayAdjoin(x), Reads::kDegree)) {
        AddIfThere(y, x);
        if (query_->view().directed()) AddIfThere(x, y);
      }
      if (edges_.size() > limit) break;
    }
    return edges_.Take();
  }

 private:
  struct Ranked {
    Vertex vertex;
    uint32_t rank;  // Its position among the members.
  };

  // The earlier members that may have an edge to x or from it, in order.
  std::span<const Ranked> MayAdjoin(const Ranked& x) {
    const GraphView& view = query_->view();
    const std::span<const Ranked> earlier(in_order_.items().data(), &x);
    const uint64_t degree =
        uint64_t{view.Out(x.vertex).size()} + (view.directed() ? view.In(x.vertex).size() : 0);
    query_->Charge(std::min<uint64_t>(degree, earlier.size()));
    if (degree > earlier.size()) return earlier;

    std::vector<Ranked>& found = neighbours_.items();
    found.clear();
    AddEarlierNeighbours(x, Side::kAhead);
    if (query_->directed()) AddEarlierNeighbours(x, Side::kBehind);
    neighbours_.Sort(std::less(), &Ranked::rank);
    found.erase(std::ranges::unique(found, {}, &Ranked::rank).begin(), found.end());
    return found;
  }

  void AddEarlierNeighbours(const Ranked& x, Side side) {
    for (const Vertex y : EachNeighbour(*query_, x.vertex, {.side = side})) {
      if (!is_member_.Contains(y)) continue;
      const auto ranked = std::ranges::lower_bound(by_vertex_.items(), y, {}, &Ranked::vertex);
      if (ranked != by_vertex_.items().end() && ranked->rank < x.rank) neighbours_.Add(*ranked);
    }
  }

  void AddIfThere(const Ranked& source, const Ranked& target) {
    const std::optional<int64_t> time = query_->view().TimeOf(source.vertex, target.vertex);
    if (time >= query_->paths().projection.since) edges_.Add({source.rank, target.rank, *time});
  }

  Query* query_;
  VertexSet is_member_{*query_};
  List<Ranked> in_order_{*query_};
  List<Ranked> by_vertex_{*query_};
  List<Ranked> neighbours_{*query_};
  List<Edge> edges_{*query_};
};

SubgraphAnswer SubgraphOf(Query& query, std::span<const std::string_view> ids, uint64_t limit) {
  SubgraphAnswer answer;
  const Search search(query, FindDistinct(query, ids, answer.unknown), {.listed = true});
  answer.members = PageOf(query, search, Page(), NearestFirst, [&](Vertex x) {
                     return query.MayList(x) ? std::optional<uint64_t>(0) : std::nullopt;
                   }).members;
  answer.edges = EdgeLister(query, answer.members).Edges(limit);
  answer.more = answer.edges.size() > limit;
  if (answer.more) answer.edges.resize(limit);
  answer.position = query.position();
  return answer;
}

}  // namespace

absl::StatusOr<SubgraphAnswer> Graph::Subgraph(std::span<const std::string_view> ids,
                                               uint64_t limit, const QueryOptions& options) const {
  TWOHOP_TRY(CheckIds(ids, "vertex"));
  return Query::Run<SubgraphAnswer>(*this, BySearch(options), [&](Query& query) {
    return query.Step([&] { return SubgraphOf(query, ids, limit); });
  });
}

}  // namespace twohop
