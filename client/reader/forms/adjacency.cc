#include <algorithm>
#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "client/reader/bytes/text.h"
#include "client/reader/forms/forms.h"

namespace twohop {
namespace {

using Numbers = std::vector<uint64_t>;

// The whole numbers on each line but comments. Empty if a line holds anything else.
std::vector<Numbers> NumbersByLine(const Sample& sample) {
  constexpr std::string_view kGaps = " \t,;";
  std::vector<Numbers> rows;
  for (const SavedLine& line : sample.body()) {
    const std::string_view text = TrimPadding(line.text);
    if (CommentMarkSize(text) > 0) continue;
    Numbers& row = rows.emplace_back();
    for (size_t at = text.find_first_not_of(kGaps); at != std::string_view::npos;) {
      const std::string_view word = text.substr(at, text.find_first_of(kGaps, at) - at);
      const std::optional<uint64_t> number = ParseCount(word);
      if (!number) return {};
      row.push_back(*number);
      at = text.find_first_not_of(kGaps, at + word.size());
    }
  }
  return rows;
}

// METIS starts with "vertices edges [format [weights]]"; then line i lists the neighbours of i, so
// that each edge shows twice. The format's digits announce vertex sizes, vertex and edge weights.
bool IsMetis(const Numbers& head, std::span<const Numbers> lists, bool complete) {
  if (head.size() < 2 || head.size() > 4) return false;
  const uint64_t format = head.size() > 2 ? head[2] : 0;
  if (format > 111 || format % 10 > 1 || format / 10 % 10 > 1) return false;
  const uint64_t first = format / 100 + format / 10 % 10 * (head.size() > 3 ? head[3] : 1);
  std::set<std::pair<uint64_t, uint64_t>> arcs;
  for (uint64_t u = 1; u <= lists.size(); ++u) {
    const Numbers& list = lists[u - 1];
    for (uint64_t i = first; i < list.size(); i += 1 + format % 10) {
      if (u > head[0] || list[i] == 0 || list[i] > head[0] || list[i] == u) return false;
      arcs.emplace(u, list[i]);
    }
  }
  size_t reciprocated = 0;
  for (const auto& [u, v] : arcs) {
    if (v > lists.size()) continue;
    if (!arcs.contains({v, u})) return false;
    ++reciprocated;
  }
  constexpr size_t kMinReciprocated = 8;
  if (!complete) return reciprocated >= kMinReciprocated;
  return reciprocated > 0 && reciprocated == arcs.size() && reciprocated == 2 * head[1];
}

// The rows of an edge list differ by at most a weight and a time, so none has over four numbers.
bool IsAdjacencyList(std::span<const Numbers> rows) {
  std::set<size_t> widths;
  for (const Numbers& row : rows) widths.insert(row.size());
  widths.erase(0);
  return widths.size() >= 3 && *widths.rbegin() > 4;
}

bool IsAdjacencyMatrix(std::span<const Numbers> rows, bool complete) {
  while (rows.back().empty() && rows.size() > 1) rows = rows.first(rows.size() - 1);
  const size_t size = rows[0].size();
  if (size < 3 || (complete ? rows.size() != size : rows.size() > size || size < 8)) return false;
  bool binary = true;
  bool zero_diagonal = true;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].size() != size) return false;
    binary = binary && std::ranges::max(rows[i]) <= 1;
    zero_diagonal = zero_diagonal && rows[i][i] == 0;
  }
  return rows.size() >= 3 && (binary || zero_diagonal);
}

}  // namespace

std::string_view AdjacencyForm(const Sample& sample) {
  const std::vector<Numbers> rows = NumbersByLine(sample);
  if (rows.empty()) return "";
  if (IsMetis(rows[0], std::span(rows).subspan(1), sample.complete)) return "METIS";
  if (IsAdjacencyList(rows))
    return rows[0].size() <= 4 ? "METIS or an adjacency list" : "an adjacency list";
  return IsAdjacencyMatrix(rows, sample.complete) ? "an adjacency matrix" : "";
}

}  // namespace twohop
