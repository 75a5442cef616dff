// What the queries that take a list of vertices, or of pairs, have in common.

#pragma once

#include <array>
#include <span>
#include <string_view>
#include <tuple>

#include <absl/strings/str_cat.h>

#include "common/status.h"
#include "core/traversal/list.h"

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

// Returns answer(query, v) for an id, or answer(query, u, v) for a pair. Each is a
// std::optional<Vertex>, which is empty if the id is unknown. If a vertex is deleted while the
// answer is worked out, it asks again without that vertex.
auto AnswerItem(Query& query, const auto& item, const auto& answer) {
  const auto of_vertices = [&](const auto&... held) {
    auto result = answer(query, held.get()...);
    if ((held.lost() || ...)) result = answer(query, held.get()...);
    return result;
  };
  return std::apply([&](auto... ids) { return of_vertices(HeldVertex(query, query.Find(ids))...); },
                    IdsIn(item));
}

// A whole query whose one step is AnswerItem.
auto AnswerOne(const Graph& graph, const auto& item, const QueryOptions& options,
               const auto& answer) {
  const auto formula = [&](Query& query) {
    return query.Step([&] { return AnswerItem(query, item, answer); });
  };
  return Query::Run<std::invoke_result_t<decltype(formula), Query&>>(graph, options, formula);
}

// A whole query that checks the items, and has such a step for each. Unless `cheap` is false, an
// answer from the sketches reads about Query::cheap_work(). The caller provides the memory of the
// list of answers.
template <typename Answers, typename Item>
absl::StatusOr<Answers> AnswerEach(const Graph& graph, std::span<const Item> items,
                                   const char* noun, const QueryOptions& options,
                                   const auto& answer, bool cheap = true) {
  constexpr size_t kCheapWorkAtOnce = size_t{1} << 17;
  TWOHOP_TRY(CheckIds(items, noun));
  Answers result;
  result.answers.resize(items.size());
  return Query::Run<Answers>(graph, options, [&](Query& query) {
    cheap = cheap && query.mode() != Mode::kExact && query.set() != Neighbourhood::kB3;
    const Reads reads = HopsOf(query.set()) == 1 ? Reads::kSketch : Reads::kAnything;
    const Pace pace{.at_once = cheap ? kCheapWorkAtOnce / query.cheap_work() : 1,
                    .keeps_vertices = false,
                    .reads = reads};
    query.Fill(std::span(result.answers), pace,
               [&](size_t i) { return AnswerItem(query, items[i], answer); });
    result.position = query.position();
    return std::move(result);
  });
}

}  // namespace twohop
