// METIS starts with "vertices edges [format [weights]]". Line i then lists the neighbours of vertex
// i, so that each edge shows twice.

#include <set>
#include <utility>

#include <absl/hash/hash.h>
#include <fmt/core.h>

#include "client/reader/forms/forms.h"

namespace twohop {
namespace {

struct MetisHeader {
  // Unset if `words` are no such line.
  static std::optional<MetisHeader> Parse(const Words& words) {
    if (words.size() < 2 || words.size() > 4 || !std::ranges::all_of(words, IsDigits)) return {};
    const auto number = [&](size_t i, uint64_t otherwise) {
      return i < words.size() ? ParseCount(words[i]).value_or(UINT64_MAX) : otherwise;
    };
    // The format's three digits announce vertex sizes, vertex weights and edge weights.
    const uint64_t format = number(2, 0);
    if (format > 111 || format % 10 > 1 || format / 10 % 10 > 1 || number(3, 1) > 1000) return {};
    return MetisHeader{number(0, 0), number(1, 0), format / 100 + format / 10 % 10 * number(3, 1),
                       1 + format % 10};
  }

  // Replaces `neighbours` with those on the line of `vertex`. False if it is no such line.
  bool ReadList(uint64_t vertex, const Words& words, std::vector<uint64_t>& neighbours) const {
    neighbours.clear();
    if (words.size() > first && (words.size() - first) % step != 0) return false;
    for (size_t i = first; i < words.size(); i += step) {
      const uint64_t neighbour = ParseCount(words[i]).value_or(0);
      if (vertex > vertices || neighbour == 0 || neighbour > vertices) return false;
      neighbours.push_back(neighbour);
    }
    return true;
  }

  uint64_t vertices = 0;
  uint64_t edges = 0;
  size_t first = 0;  // The number of sizes and weights before a vertex's neighbours.
  size_t step = 1;   // 2 if each neighbour is followed by a weight.
};

}  // namespace

MetisFit FitMetis(std::span<const Words> rows, bool complete) {
  const std::optional<MetisHeader> header = MetisHeader::Parse(rows[0]);
  if (!header) return MetisFit::kNo;
  std::set<std::pair<uint64_t, uint64_t>> arcs;
  std::vector<uint64_t> neighbours;
  for (uint64_t u = 1; u < rows.size(); ++u) {
    if (!header->ReadList(u, rows[u], neighbours)) return MetisFit::kNo;
    for (const uint64_t v : neighbours) arcs.emplace(u, v);
  }
  size_t reciprocated = 0;
  for (const auto& [u, v] : arcs) {
    if (v >= rows.size() || u == v) continue;
    if (!arcs.contains({v, u})) return MetisFit::kNo;
    ++reciprocated;
  }
  const bool is_whole = complete && reciprocated > 0 && reciprocated == arcs.size() &&
                        reciprocated == 2 * header->edges;
  return is_whole || reciprocated >= 8 ? MetisFit::kSure : MetisFit::kPossible;
}

absl::StatusOr<std::string> ReadMetis(LineReader& lines, EdgeOutput& out) {
  TWOHOP_TRY(out.DeclareNoColumns("METIS"));
  out.DeclareDirection(Direction::kSymmetric);
  Line line;
  while (lines.Next(line) && IsBlankOrComment(line.text)) line.text = {};
  Words words;
  SplitWords(line.text, kListGaps, words);
  const uint64_t header_line = std::max<uint64_t>(line.number, 1);
  const std::optional<MetisHeader> header = MetisHeader::Parse(words);
  if (!header) return out.Error(header_line, "expected METIS's first line: vertices and edges");

  uint64_t unmatched = 0;  // If both ends list each edge, their hashes cancel out.
  std::vector<uint64_t> neighbours;
  for (uint64_t u = 0; lines.Next(line);) {
    if (CommentMarkSize(TrimPadding(line.text)) > 0) continue;
    SplitWords(line.text, kListGaps, words);
    if (!header->ReadList(++u, words, neighbours)) {
      TWOHOP_TRY(out.BadLine(line.number, fmt::format("expected the neighbours of vertex {} of {}",
                                                      u, header->vertices)));
      continue;
    }
    for (const uint64_t v : neighbours) {
      unmatched += absl::HashOf(u, v) - absl::HashOf(v, u);
      if (u <= v) TWOHOP_TRY(out.Edge(line.number, std::to_string(u), std::to_string(v)));
    }
  }
  if (unmatched != 0) {
    TWOHOP_TRY(out.BadLine(header_line,
                           "some edges are listed at only one of their ends, so the METIS file is "
                           "cut short or damaged"));
  }
  return "METIS";
}

}  // namespace twohop
