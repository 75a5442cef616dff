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
// Unless `cheap` is false, an answer from the sketches reads about Query::cheap_work().
template <typename Answers, typename Item, typename Answer>
absl::StatusOr<Answers> AnswerEach(const Graph& graph, std::span<const Item> items,
                                   const char* noun, const QueryOptions& options, Answer answer,
                                   bool cheap = true) {
  TWOHOP_TRY(CheckIds(items, noun));
  TWOHOP_TRY(CheckQueryOptions(graph.options(), options));
  Answers result;
  result.answers.resize(items.size());
  Query query(graph, options);
  cheap = cheap && query.mode() != Mode::kExact && query.set() != Neighbourhood::kB3;
  const Query::Pace pace{cheap ? query.cheap_steps_at_once() : 1, /*keeps_vertices=*/false};
  const auto answer_one = [&](size_t i) -> absl::Status {
    if (i > 0) TWOHOP_TRY(query.Yield());
    TWOHOP_ASSIGN(result.answers[i], answer(query, items[i]));
    return absl::OkStatus();
  };
  TWOHOP_TRY(query.RunEach(items.size(), pace, answer_one));
  result.position = query.position();
  return result;
}

}  // namespace twohop
