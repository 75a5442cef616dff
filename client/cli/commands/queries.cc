// The commands that measure vertices. To add one, write its function here and list it at the end.

#include "client/cli/commands/query_flags.h"

namespace twohop {
namespace {

// Makes the rows of a response that has one result for each id, even an unknown one. `value_of`
// gives the main field.
template <typename Response>
Rows VertexRows(const Response& response, std::span<const std::string> ids, Misses& misses,
                Format format, const auto& value_of) {
  misses.Note(response.header());
  Rows rows;
  for (size_t i = 0; i < ids.size(); ++i) {
    const auto& result = response.results().at(static_cast<int>(i));
    if (!result.found()) misses.Note(ids[i]);
    const Field value = value_of(result);
    rows.push_back(WithInterval({{"vertex", ids[i]}, {"degree", result.degree()}, value}, result,
                                value.decimals));
    if (format != Format::kTable) rows.back().push_back({"found", result.found()});
  }
  return rows;
}

absl::Status RunSize(const GlobalFlags& global, const ScreeningFlags& vertices, const SetFlag& set,
                     const ModeFlag& mode, const CountFlags& paths) {
  const auto query = [&](const Client& client, auto ids, Misses& misses) -> absl::StatusOr<Rows> {
    TWOHOP_ASSIGN(const auto response, client.Size(ids, mode.value(), set.value(), paths.value()));
    Rows rows = VertexRows(response, ids, misses, global.format(),
                           [](const auto& result) { return Field{"size", result.size()}; });
    for (int i = 0; i < response.results_size() && !paths.tagged.empty(); ++i) {
      const v1::SizeResult& result = response.results(i);
      rows.at(i).insert(rows[i].end(), {{"tagged", result.tagged()},
                                        {"tagged_lower", result.tagged_lower()},
                                        {"tagged_upper", result.tagged_upper()}});
    }
    return rows;
  };
  return QueryInBatches(global, vertices, query);
}

absl::Status RunScore(const GlobalFlags& global, const ScreeningFlags& vertices,
                      const ModeFlag& mode, const PathFlags& paths) {
  const auto query = [&](const Client& client, auto ids, Misses& misses) -> absl::StatusOr<Rows> {
    TWOHOP_ASSIGN(const auto response, client.Score(ids, mode.value(), paths.value()));
    return VertexRows(response, ids, misses, global.format(),
                      [](const auto& result) { return Field{"score", result.score(), 1}; });
  };
  return QueryInBatches(global, vertices, query);
}

struct PairFlags : IdList {
  explicit PairFlags(Flags& flags) : IdList{.per_line = 2} {
    AddEncodingFlag(flags, encoding);
    const Flag from =
        flags.Path("--from", file, "A tab-separated pair a line; - is standard input");
    from.Excludes(flags.Operands("VERTEX", operands, "Two ids"));
    AddAllowUnknownFlag(flags, *this);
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
                         {"containment_upper", result.containment().upper()},
                         {"u_found", result.u_found()},
                         {"v_found", result.v_found()}});
  return row;
}

absl::Status RunJaccard(const GlobalFlags& global, const PairFlags& given, const SetFlag& set,
                        const ModeFlag& mode, const PathFlags& paths) {
  const auto query = [&](const Client& client, auto ids, Misses& misses) -> absl::StatusOr<Rows> {
    std::vector<Client::Pair> pairs;
    for (size_t i = 0; i < ids.size(); i += 2) pairs.emplace_back(ids[i], ids[i + 1]);
    TWOHOP_ASSIGN(const auto response,
                  client.Jaccard(pairs, mode.value(), set.value(), paths.value()));
    misses.Note(response.header());
    Rows rows;
    for (size_t i = 0; i < pairs.size(); ++i) {
      const v1::JaccardResult& result = response.results().at(static_cast<int>(i));
      if (!result.u_found()) misses.Note(pairs[i].first);
      if (!result.v_found()) misses.Note(pairs[i].second);
      rows.push_back(JaccardRow(pairs[i], result, global.format()));
    }
    return rows;
  };
  return QueryInBatches(global, given, query);
}

struct BallFlag : SetFlag {
  explicit BallFlag(Flags& flags) : SetFlag(flags, {"b2", "n1", "b1", "b3"}) {}
};

absl::Status RunReach(const GlobalFlags& global, const VertexFlags& vertices, const BallFlag& set,
                      const ModeFlag& mode, const PathFlags& paths) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  TWOHOP_ASSIGN(const std::vector<std::string> ids, vertices.All());
  TWOHOP_ASSIGN(const v1::ReachResponse reach,
                client.Reach(ids, mode.value(), set.value(), paths.value()));
  Misses misses;
  misses.Note(reach.header());
  for (const uint32_t index : reach.unknown()) misses.Note(ids.at(index));
  TWOHOP_TRY(global.PrintOne(WithInterval({{"size", reach.size()}}, reach)));
  return misses.Report();
}

}  // namespace

void AddQueryCommands(Commands& commands) {
  commands.Add("size", "Count the vertices within two hops", RunSize);
  commands.Add("jaccard", "Compare two vertices' 2-hop neighbourhoods", RunJaccard);
  commands.Add("reach", "Count the vertices within two hops of any of these", RunReach);
  commands.Add("score", "Show how central vertices are", RunScore);
}

}  // namespace twohop
