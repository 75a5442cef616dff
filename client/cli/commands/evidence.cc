// The commands that show why vertices are near each other: path and subgraph.

#include "client/cli/commands/query_flags.h"
#include "client/cli/output/tables.h"

namespace twohop {
namespace {

struct EndFlags {
  explicit EndFlags(Flags& flags) {
    AddVertexOperands(flags, ids, 2);
    flags.Number("--max-hops", max_hops, "The most edges that it may have; any number by default",
                 1);
  }

  std::vector<std::string> ids;
  uint32_t max_hops = 0;
};

absl::Status RunPath(const GlobalFlags& global, const EndFlags& given, const PathFlags& paths) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  v1::PathRequest request;
  request.set_u(given.ids[0]);
  request.set_v(given.ids[1]);
  request.set_max_hops(given.max_hops);
  paths.CopyTo(request);
  TWOHOP_ASSIGN(const v1::PathResponse path, client.Path(request));
  Misses misses;
  misses.Note(request, path);
  Rows rows;
  for (const std::string& id : path.vertices())
    rows.push_back({{"hops", rows.size()}, {"vertex", id}});
  if (rows.empty() && path.u_found() && path.v_found()) {
    Notice(fmt::format("no path{} leads from '{}' to '{}'{}",
                       given.max_hops > 0 ? " within --max-hops" : "", request.u(), request.v(),
                       paths.name == "both" ? "" : "; on a directed daemon, try --direction both"));
  }
  TWOHOP_TRY(global.PrintRows(rows));
  return misses.Report();
}

struct EdgeLimitFlag {
  explicit EdgeLimitFlag(Flags& flags) {
    flags.Number("--limit", limit, "List at most this many edges; all by default", 1);
  }

  uint64_t limit = 0;
};

absl::Status RunSubgraph(const GlobalFlags& global, const VertexFlags& vertices, const SetFlag& set,
                         const EdgeLimitFlag& given, const FilterFlags& filters) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  TWOHOP_ASSIGN(const std::vector<std::string> ids, vertices.All());
  v1::SubgraphRequest request;
  request.mutable_vertices()->Assign(ids.begin(), ids.end());
  request.set_set(set.value());
  request.set_limit(given.limit);
  filters.CopyTo(request);
  TWOHOP_ASSIGN(const v1::SubgraphResponse found, client.Subgraph(request));
  Misses misses;
  misses.Note(found.header());
  for (const uint32_t index : found.unknown()) misses.Note(ids.at(index));
  TWOHOP_TRY(TablePrinter(global.format()).Print(found.edges()));
  if (found.truncated()) Notice("--limit left out the edges that are farther away");
  return misses.Report();
}

}  // namespace

void AddEvidenceCommands(Commands& commands) {
  commands.Add("path", "Show a shortest path from one vertex to another", RunPath);
  commands.Add("subgraph", "Write the edges within neighbourhoods, as export does", RunSubgraph);
}

}  // namespace twohop
