// The commands that ask about vertices. To add one, write its function here and list it at the end.

#include "client/cli/commands/query_flags.h"

namespace twohop {
namespace {

// Appends the interval of any result that has one.
Fields WithInterval(Fields row, const auto& result, int decimals = -1) {
  row.insert(row.end(), {{"lower", result.lower(), decimals},
                         {"upper", result.upper(), decimals},
                         {"exact", result.exact()}});
  return row;
}

// Makes the rows of a response that has one result for each id. `value_of` gives the main field.
template <typename Response>
absl::StatusOr<Rows> VertexRows(const absl::StatusOr<Response>& response,
                                std::span<const std::string> ids, UnknownVertices& unknown,
                                const auto& value_of) {
  TWOHOP_TRY(response.status());
  Rows rows;
  for (size_t i = 0; i < ids.size(); ++i) {
    const auto& result = response->results().at(static_cast<int>(i));
    if (result.found()) {
      const Field value = value_of(result);
      rows.push_back(WithInterval({{"vertex", ids[i]}, {"degree", result.degree()}, value}, result,
                                  value.decimals));
    } else {
      unknown.Note(ids[i]);
    }
  }
  return rows;
}

absl::Status RunSize(const GlobalFlags& global, const VertexFlags& vertices, const SetFlag& set,
                     const ModeFlag& mode) {
  return QueryInBatches(global, vertices, [&](const Client& client, auto ids, auto& unknown) {
    return VertexRows(client.Size(ids, mode.value(), set.value()), ids, unknown,
                      [](const v1::SizeResult& result) { return Field{"size", result.size()}; });
  });
}

absl::Status RunScore(const GlobalFlags& global, const VertexFlags& vertices,
                      const ModeFlag& mode) {
  return QueryInBatches(global, vertices, [&](const Client& client, auto ids, auto& unknown) {
    return VertexRows(client.Score(ids, mode.value()), ids, unknown,
                      [](const auto& result) { return Field{"score", result.score(), 1}; });
  });
}

struct PairFlags : IdList {
  explicit PairFlags(Flags& flags) : IdList{.per_line = 2} {
    const Flag from =
        flags.Path("--from", file, "A tab-separated pair a line; - is standard input");
    from.Excludes(flags.Operands("VERTEX", operands, "Two ids"));
    flags.SetCheck([this] {
      if (!file.empty() || operands.size() == 2) return absl::OkStatus();
      return absl::InvalidArgumentError("jaccard needs two vertices, or --from FILE");
    });
  }
};

Fields JaccardRow(const Client::Pair& pair, const v1::JaccardResult& result, Format format) {
  const auto count = [](double whole) { return static_cast<uint64_t>(whole); };
  Fields row = WithInterval(
      {{"u", pair.first}, {"v", pair.second}, {"jaccard", result.jaccard(), 3}}, result, 3);
  row.insert(row.end(), {{"intersection", count(result.intersection().value())},
                         {"union", count(result.union_size().value())},
                         {"containment", result.containment().value(), 3}});
  if (format == Format::kTable) return row;
  row.insert(row.end(), {{"intersection_lower", count(result.intersection().lower())},
                         {"intersection_upper", count(result.intersection().upper())},
                         {"union_lower", count(result.union_size().lower())},
                         {"union_upper", count(result.union_size().upper())},
                         {"containment_lower", result.containment().lower()},
                         {"containment_upper", result.containment().upper()}});
  return row;
}

absl::Status RunJaccard(const GlobalFlags& global, const PairFlags& given, const SetFlag& set,
                        const ModeFlag& mode) {
  const auto query = [&](const Client& client, auto ids, auto& unknown) -> absl::StatusOr<Rows> {
    std::vector<Client::Pair> pairs;
    for (size_t i = 0; i < ids.size(); i += 2) pairs.emplace_back(ids[i], ids[i + 1]);
    TWOHOP_ASSIGN(const auto response, client.Jaccard(pairs, mode.value(), set.value()));
    Rows rows;
    for (size_t i = 0; i < pairs.size(); ++i) {
      const v1::JaccardResult& result = response.results().at(static_cast<int>(i));
      if (!result.u_found()) unknown.Note(pairs[i].first);
      if (!result.v_found()) unknown.Note(pairs[i].second);
      if (result.u_found() && result.v_found())
        rows.push_back(JaccardRow(pairs[i], result, global.format()));
    }
    return rows;
  };
  return QueryInBatches(global, given, query);
}

struct BallFlag : SetFlag {
  explicit BallFlag(Flags& flags) : SetFlag(flags, {"b1", "b2"}) {}
};

absl::Status RunReach(const GlobalFlags& global, const VertexFlags& vertices, const BallFlag& set,
                      const ModeFlag& mode) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  TWOHOP_ASSIGN(const std::vector<std::string> ids, vertices.All());
  TWOHOP_ASSIGN(const v1::ReachResponse reach, client.Reach(ids, mode.value(), set.value()));
  UnknownVertices unknown;
  for (const uint32_t index : reach.unknown()) unknown.Note(ids.at(index));
  TWOHOP_TRY(global.PrintOne(WithInterval({{"size", reach.size()}}, reach)));
  return unknown.status();
}

struct SimilarFlags {
  explicit SimilarFlags(Flags& flags) {
    flags.Operands("VERTEX", operands, "An id");
    flags.Number("-n", n, "How many; ten by default", 1);
    const Flag list = flags.Path("--candidates", candidates.file,
                                 "An id a line; by default, those two hops away");
    list.Excludes(flags.Number("--max-candidates", max_candidates,
                               "Sample this many of those; 100,000 by default", 1));
    flags.Number("--min-jaccard", min_jaccard, "Leave out those less alike", 0, 1);
    flags.Switch("--exclude-neighbours", exclude_neighbours, "From the given candidates");
    flags.SetCheck([this] {
      if (operands.size() == 1) return absl::OkStatus();
      return absl::InvalidArgumentError("similar needs one vertex");
    });
  }

  std::vector<std::string> operands;
  uint32_t n = 0;
  IdList candidates;
  uint32_t max_candidates = 0;
  double min_jaccard = 0;
  bool exclude_neighbours = false;
};

absl::Status RunSimilar(const GlobalFlags& global, const SimilarFlags& given, const SetFlag& set,
                        const ModeFlag& mode) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  TWOHOP_ASSIGN(const std::vector<std::string> candidates, given.candidates.All());
  if (candidates.empty() && !given.candidates.file.empty())
    return absl::InvalidArgumentError(given.candidates.file + " holds no candidates");
  v1::SimilarRequest request;
  request.set_vertex(given.operands.front());
  request.set_n(given.n);
  request.mutable_candidates()->Assign(candidates.begin(), candidates.end());
  request.set_min_jaccard(given.min_jaccard);
  request.set_exclude_neighbours(given.exclude_neighbours);
  request.set_max_candidates(given.max_candidates);
  request.set_mode(mode.value());
  request.set_set(set.value());

  TWOHOP_ASSIGN(const v1::SimilarResponse response, client.Similar(request));
  UnknownVertices unknown;
  if (!response.found()) unknown.Note(request.vertex());
  for (const uint32_t index : response.unknown()) unknown.Note(candidates.at(index));
  if (response.sampled()) {
    Notice(
        fmt::format("compared a sample of {} of the vertices two hops away; see --max-candidates",
                    response.candidates()));
  }
  Rows rows;
  for (const v1::SimilarVertex& one : response.vertices())
    rows.push_back(WithInterval({{"vertex", one.vertex()}, {"jaccard", one.jaccard(), 3}}, one, 3));
  TWOHOP_TRY(global.PrintRows(rows));
  return unknown.status();
}

}  // namespace

void AddQueryCommands(Commands& commands) {
  commands.Add("size", "Count the vertices within two hops", RunSize);
  commands.Add("jaccard", "Compare two vertices' 2-hop neighbourhoods", RunJaccard);
  commands.Add("reach", "Count the vertices within two hops of any of these", RunReach);
  commands.Add("similar", "List the vertices most like one", RunSimilar);
  commands.Add("score", "Show how central vertices are", RunScore);
}

}  // namespace twohop
