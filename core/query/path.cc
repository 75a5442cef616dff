// A shortest path between two vertices.

#include "core/traversal/answer_each.h"
#include "core/traversal/shortest_path.h"

namespace twohop {
namespace {

PathAnswer PathBetween(Query& query, std::span<const std::string_view> ids, uint64_t max_hops) {
  std::array<std::optional<Vertex>, 2> ends;
  query.Fill(std::span<std::optional<Vertex>>(ends), {.at_once = 2, .reads = Reads::kId},
             [&](size_t i) { return query.Find(ids[i]); });
  PathAnswer answer;
  for (size_t i = 0; i < ends.size(); ++i) {
    if (!ends[i]) answer.unknown.push_back(i);
  }
  if (ends[0] && ends[1]) {
    for (const Vertex x : ShortestPath(query, *ends[0], *ends[1], max_hops))
      answer.ids.push_back(query.view().Id(x));
  }
  answer.position = query.position();
  return answer;
}

}  // namespace

absl::StatusOr<PathAnswer> Graph::Path(std::string_view u, std::string_view v, uint64_t max_hops,
                                       const QueryOptions& options) const {
  const std::array ids = {u, v};
  TWOHOP_TRY(CheckIds<std::string_view>(ids, "vertex"));
  TWOHOP_TRY(CheckChoosesNoMembers(options));
  return Query::Run<PathAnswer>(*this, BySearch(options),
                                [&](Query& query) { return PathBetween(query, ids, max_hops); });
}

}  // namespace twohop
