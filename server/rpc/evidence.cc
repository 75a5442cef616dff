// The handlers of the queries that show why vertices are near each other.

#include "common/status.h"
#include "server/rpc/messages.h"
#include "server/rpc/methods.h"
#include "server/rpc/query_options.h"

namespace twohop {
namespace {

uint64_t LimitOf(uint64_t given) { return given != 0 ? given : UINT64_MAX; }

absl::Status HandlePath(const Call& call, const v1::PathRequest& request,
                        v1::PathResponse& response) {
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, 2));
  TWOHOP_ASSIGN(PathAnswer path,
                call.graph->Path(request.u(), request.v(), LimitOf(request.max_hops()), options));
  FillHeader(call, options, path.position, *response.mutable_header());
  FillFound(path.unknown, response);
  for (std::string& id : path.ids) response.add_vertices(std::move(id));
  return absl::OkStatus();
}

absl::Status HandleSubgraph(const Call& call, const v1::SubgraphRequest& request,
                            v1::SubgraphResponse& response) {
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, request.vertices_size()));
  TWOHOP_ASSIGN(
      const SubgraphAnswer found,
      call.graph->Subgraph(ViewsOf(request.vertices()), LimitOf(request.limit()), options));
  uint64_t id_bytes = 0;
  for (const auto& [source, target, time] : found.edges)
    id_bytes += found.members[source].id.size() + found.members[target].id.size();
  TWOHOP_TRY(CheckResponseSize(id_bytes));
  TWOHOP_TRY(call.memory.Reserve(id_bytes + found.edges.size() * kBytesPerResult * 3 / 4));

  FillHeader(call, options, found.position, *response.mutable_header());
  if (found.edges.empty() && found.unknown.empty())
    NoteEmptyList(options, *response.mutable_header());
  v1::EdgeBatch& edges = *response.mutable_edges();
  for (const auto& [source, target, time] : found.edges) {
    edges.add_sources(found.members[source].id);
    edges.add_targets(found.members[target].id);
    if (time != kNoTime) edges.add_times(static_cast<double>(time));
  }
  response.set_truncated(found.more);
  for (const size_t index : found.unknown) response.add_unknown(static_cast<uint32_t>(index));
  return absl::OkStatus();
}

}  // namespace

std::vector<UnaryMethod> EvidenceMethods() {
  return {{"Path", Permission::kRead, HandlePath}, {"Subgraph", Permission::kRead, HandleSubgraph}};
}

}  // namespace twohop
