// What the queries that take a list of vertices, or of pairs, have in common.

#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include <absl/strings/str_cat.h>

#include "common/status.h"
#include "core/query/query.h"

namespace twohop {

inline std::array<std::string_view, 1> IdsIn(std::string_view id) { return {id}; }
inline std::array<std::string_view, 2> IdsIn(const Graph::IdPair& pair) {
  return {pair.first, pair.second};
}

// Checks each id of each item. A failure names the item, as in "pair 3: id is empty".
template <typename Item>
absl::Status CheckIds(std::span<const Item> items, const char* noun) {
  for (size_t i = 0; i < items.size(); ++i) {
    for (const std::string_view id : IdsIn(items[i])) {
      if (const absl::Status status = CheckId(id); !status.ok()) {
        return InContext(absl::StrCat(noun, " ", i + 1), status);
      }
    }
  }
  return absl::OkStatus();
}

inline WhyEmpty WhyEmptyGiven(bool has_neighbours, bool filtered) {
  if (!has_neighbours) return WhyEmpty::kNoNeighbours;
  return filtered ? WhyEmpty::kFilteredOut : WhyEmpty::kNoPaths;
}

// Checks the items, and collects answer(query, item) for each. Changes may run between two items.
template <typename Answers, typename Item, typename Answer>
absl::StatusOr<Answers> AnswerEach(const Graph& graph, std::span<const Item> items,
                                   const char* noun, const QueryOptions& options, Answer answer) {
  TWOHOP_TRY(CheckIds(items, noun));
  TWOHOP_TRY(CheckQueryOptions(graph.options(), options));
  Answers result;
  result.answers.reserve(items.size());
  Query query(graph, options);
  if (query.NeedsPeers()) {
    std::vector<Vertex> vertices;
    for (const Item& item : items) {
      for (const std::string_view id : IdsIn(item)) {
        if (const std::optional<Vertex> v = query.Find(id)) vertices.push_back(*v);
      }
    }
    TWOHOP_TRY(query.FetchRemoteBalls(vertices));
  }
  for (const Item& item : items) {
    if (!result.answers.empty()) TWOHOP_TRY(query.Yield());
    TWOHOP_ASSIGN(result.answers.emplace_back(), answer(query, item));
  }
  result.position = query.position();
  return result;
}

}  // namespace twohop
