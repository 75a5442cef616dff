#include "client/reader/forms/metis.h"

#include <set>
#include <utility>

#include <absl/hash/hash.h>
#include <fmt/core.h>

#include "client/reader/forms/forms.h"

namespace twohop {

std::optional<MetisHeader> MetisHeader::Parse(const Words& words) {
  if (words.size() < 2 || words.size() > 4) return std::nullopt;
  std::array<uint64_t, 4> numbers = {0, 0, 0, 1};
  for (size_t i = 0; i < words.size(); ++i) {
    const std::optional<uint64_t> number = ParseCount(words[i]);
    if (!number) return std::nullopt;
    numbers[i] = *number;
  }
  // The format's three digits announce vertex sizes, vertex weights and edge weights.
  const auto [vertices, edges, format, weights] = numbers;
  if (format > 111 || format % 10 > 1 || format / 10 % 10 > 1 || weights > 1000)
    return std::nullopt;
  return MetisHeader{vertices, edges, format / 100 + format / 10 % 10 * weights, 1 + format % 10};
}

bool MetisHeader::ReadList(uint64_t vertex, const Words& words,
                           std::vector<uint64_t>& neighbours) const {
  neighbours.clear();
  if (words.size() > first && (words.size() - first) % step != 0) return false;
  for (size_t i = first; i < words.size(); i += step) {
    const uint64_t neighbour = ParseCount(words[i]).value_or(0);
    if (vertex > vertices || neighbour == 0 || neighbour > vertices) return false;
    neighbours.push_back(neighbour);
  }
  return true;
}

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
  constexpr size_t kMinReciprocated = 8;
  const bool is_whole = reciprocated == arcs.size() && reciprocated == 2 * header->edges;
  const bool is_sure =
      reciprocated >= kMinReciprocated || (complete && reciprocated > 0 && is_whole);
  return is_sure ? MetisFit::kSure : MetisFit::kPossible;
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

  // Each edge is sent from its lower end. The hashes cancel out if its higher end lists it too.
  uint64_t unmatched = 0;
  uint64_t edges = 0;
  uint64_t loops = 0;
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
      const uint64_t hash = absl::HashOf(std::min(u, v), std::max(u, v));
      if (u != v) unmatched += u < v ? hash : -hash;
      if (u > v) continue;
      ++(u == v ? loops : edges);
      TWOHOP_TRY(out.Edge(line.number, std::to_string(u), std::to_string(v)));
    }
  }
  if (unmatched != 0) {
    TWOHOP_TRY(out.BadLine(header_line,
                           "some edges are listed at only one of their ends, so the "
                           "METIS file is cut short or damaged"));
  } else if (header->edges < edges || header->edges > edges + loops) {
    out.Notice(header_line, fmt::format("the first line declares {} edges, but the file holds {}",
                                        header->edges, edges));
  }
  return "METIS";
}

}  // namespace twohop
