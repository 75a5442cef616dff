// size, jaccard, score, reach and similar.

#include <fmt/core.h>

#include "client/cli/commands/asking.h"
#include "client/cli/commands/commands.h"
#include "common/status.h"

namespace twohop {
namespace {

using Rows = absl::StatusOr<std::vector<Fields>>;

// For SizeResponse and ScoreResponse.
template <typename Response, typename RowOf>
Rows RowsOf(std::span<const std::string> ids, const absl::StatusOr<Response>& response,
            UnknownVertices& unknown, RowOf row_of) {
  TWOHOP_TRY(response.status());
  std::vector<Fields> rows;
  for (size_t i = 0; i < ids.size(); ++i) {
    const auto& result = response->results().at(static_cast<int>(i));
    if (result.found()) {
      rows.push_back(row_of(ids[i], result));
    } else {
      unknown.Note(ids[i]);
    }
  }
  return rows;
}

Fields OverlapRow(const Client::Pair& pair, const v1::JaccardResult& result, Format format) {
  const auto count = [](double whole) { return static_cast<uint64_t>(whole); };
  Fields row = {{"u", pair.first},
                {"v", pair.second},
                {"jaccard", result.jaccard(), 3},
                {"lower", result.lower(), 3},
                {"upper", result.upper(), 3},
                {"exact", result.exact()},
                {"intersection", count(result.intersection().value())},
                {"union", count(result.union_size().value())},
                {"containment", result.containment().value(), 3}};
  if (format == Format::kTable) return row;
  row.insert(row.end(), {{"intersection_lower", count(result.intersection().lower())},
                         {"intersection_upper", count(result.intersection().upper())},
                         {"union_lower", count(result.union_size().lower())},
                         {"union_upper", count(result.union_size().upper())},
                         {"containment_lower", result.containment().lower()},
                         {"containment_upper", result.containment().upper()}});
  return row;
}

}  // namespace

absl::Status RunSize(const Invocation& given, const Client& client) {
  return AskAboutEach(given, client, 1,
                      [&](std::span<const std::string> ids, UnknownVertices& unknown) {
                        return RowsOf(ids, client.Size(ids, ModeOf(given), SetOf(given)), unknown,
                                      [](const std::string& id, const v1::SizeResult& result) {
                                        return Fields{{"vertex", id},
                                                      {"degree", result.degree()},
                                                      {"size", result.size()},
                                                      {"lower", result.lower()},
                                                      {"upper", result.upper()},
                                                      {"exact", result.exact()}};
                                      });
                      });
}

absl::Status RunScore(const Invocation& given, const Client& client) {
  return AskAboutEach(given, client, 1,
                      [&](std::span<const std::string> ids, UnknownVertices& unknown) {
                        return RowsOf(ids, client.Score(ids, ModeOf(given)), unknown,
                                      [](const std::string& id, const v1::ScoreResult& result) {
                                        return Fields{{"vertex", id},
                                                      {"degree", result.degree()},
                                                      {"score", result.score(), 1},
                                                      {"lower", result.lower(), 1},
                                                      {"upper", result.upper(), 1},
                                                      {"exact", result.exact()}};
                                      });
                      });
}

absl::Status RunJaccard(const Invocation& given, const Client& client) {
  const auto ask = [&](std::span<const std::string> ids, UnknownVertices& unknown) -> Rows {
    std::vector<Client::Pair> pairs;
    for (size_t i = 0; i < ids.size(); i += 2) pairs.emplace_back(ids[i], ids[i + 1]);
    TWOHOP_ASSIGN(const v1::JaccardResponse response,
                  client.Jaccard(pairs, ModeOf(given), SetOf(given)));
    std::vector<Fields> rows;
    for (size_t i = 0; i < pairs.size(); ++i) {
      const v1::JaccardResult& result = response.results().at(static_cast<int>(i));
      if (!result.u_found()) unknown.Note(pairs[i].first);
      if (!result.v_found()) unknown.Note(pairs[i].second);
      if (result.u_found() && result.v_found())
        rows.push_back(OverlapRow(pairs[i], result, given.format));
    }
    return rows;
  };
  return AskAboutEach(given, client, 2, ask);
}

absl::Status RunReach(const Invocation& given, const Client& client) {
  std::vector<std::string> seeds;
  TWOHOP_TRY(ForEachId(given, 1, [&](const std::string& id) {
    seeds.push_back(id);
    return absl::OkStatus();
  }));
  TWOHOP_ASSIGN(const v1::ReachResponse reach, client.Reach(seeds, ModeOf(given), SetOf(given)));
  UnknownVertices unknown;
  for (const uint32_t position : reach.unknown()) unknown.Note(seeds.at(position));
  TWOHOP_TRY(WriteOut(Printer(given.format)
                          .One({{"size", reach.size()},
                                {"lower", reach.lower()},
                                {"upper", reach.upper()},
                                {"exact", reach.exact()}})));
  return unknown.status();
}

absl::Status RunSimilar(const Invocation& given, const Client& client) {
  v1::SimilarRequest request;
  request.set_vertex(given.operands.front());
  request.set_n(given.n);
  request.set_min_jaccard(given.min_jaccard);
  request.set_exclude_neighbours(given.exclude_neighbours);
  request.set_max_candidates(given.max_candidates);
  request.set_mode(ModeOf(given));
  request.set_set(SetOf(given));
  if (!given.candidates.empty()) {
    TWOHOP_TRY(ForEachIdIn(given.candidates, 1, [&](const std::string& id) {
      request.add_candidates(id);
      return absl::OkStatus();
    }));
    if (request.candidates().empty())
      return absl::InvalidArgumentError(given.candidates + " holds no candidates");
  }

  TWOHOP_ASSIGN(const v1::SimilarResponse response, client.Similar(request));
  UnknownVertices unknown;
  if (!response.found()) unknown.Note(request.vertex());
  for (const uint32_t position : response.unknown())
    unknown.Note(request.candidates().at(static_cast<int>(position)));
  if (response.sampled()) {
    Notice(
        fmt::format("compared a sample of {} of the vertices two hops away; see --max-candidates",
                    response.candidates()));
  }
  std::vector<Fields> rows;
  for (const v1::SimilarVertex& similar : response.vertices()) {
    rows.push_back({{"vertex", similar.vertex()},
                    {"jaccard", similar.jaccard(), 3},
                    {"lower", similar.lower(), 3},
                    {"upper", similar.upper(), 3},
                    {"exact", similar.exact()}});
  }
  TWOHOP_TRY(WriteOut(Printer(given.format).Rows(rows)));
  return unknown.status();
}

}  // namespace twohop
