#include "client/reader/forms/metis.h"

#include <set>
#include <utility>

#include <absl/hash/hash.h>
#include <fmt/core.h>

#include "client/reader/forms/forms.h"

namespace twohop {
namespace {

// Checks in constant memory that both ends list each edge: their hashes then cancel out.
struct MetisTally {
  void Add(uint64_t vertex, uint64_t neighbour) {
    if (vertex < neighbour) {
      unmatched += absl::HashOf(vertex, neighbour);
      ++edges;
    } else if (vertex > neighbour) {
      unmatched -= absl::HashOf(neighbour, vertex);
    } else {
      ++loops;
    }
  }

  absl::Status Check(const MetisHeader& header, uint64_t line, EdgeOutput& out) const {
    if (unmatched != 0) {
      return out.BadLine(line,
                         "some edges are listed at only one of their ends, so the METIS file is "
                         "cut short or damaged");
    }
    if (header.edges < edges || header.edges > edges + loops) {
      out.Notice(line, fmt::format("the first line declares {} edges, but the file holds {}",
                                   header.edges, edges));
    }
    return absl::OkStatus();
  }

  uint64_t unmatched = 0;
  uint64_t edges = 0;
  uint64_t loops = 0;
};

// Rows of up to four numbers may as well be edges, some with a weight and a time. The mean degree
// that the first line gives must then bear them out.
bool CouldOnlyBeDegrees(const std::set<size_t>& lengths, const MetisHeader& header) {
  constexpr size_t kMaxEdgeCells = 4;
  if (lengths.size() < 2) return false;
  const uint64_t mean = 2 * header.edges / header.vertices;
  return *lengths.rbegin() > kMaxEdgeCells || (mean >= *lengths.begin() && mean <= kMaxEdgeCells);
}

}  // namespace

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
  std::set<size_t> degrees;
  for (uint64_t u = 1; u < rows.size(); ++u) {
    if (!header->ReadList(u, rows[u], neighbours)) return MetisFit::kNo;
    for (const uint64_t v : neighbours) arcs.emplace(u, v);
    if (!neighbours.empty()) degrees.insert(neighbours.size());
  }
  size_t reciprocated = 0;
  for (const auto& [u, v] : arcs) {
    if (v >= rows.size() || u == v) continue;
    if (!arcs.contains({v, u})) return MetisFit::kNo;
    ++reciprocated;
  }
  constexpr size_t kMinReciprocated = 8;
  const bool is_whole = reciprocated == arcs.size() && reciprocated == 2 * header->edges;
  // In a mesh that is numbered at random, the first vertices have no neighbour among themselves.
  const bool is_scattered = rows.size() >= kSampleLines && CouldOnlyBeDegrees(degrees, *header);
  const bool is_sure = reciprocated >= kMinReciprocated || is_scattered ||
                       (complete && reciprocated > 0 && is_whole);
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

  MetisTally tally;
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
      tally.Add(u, v);
      if (u > v) continue;  // Each edge is sent from its lower end.
      TWOHOP_TRY(out.Edge(line.number, std::to_string(u), std::to_string(v)));
    }
  }
  TWOHOP_TRY(tally.Check(*header, header_line, out));
  return "METIS";
}

}  // namespace twohop
