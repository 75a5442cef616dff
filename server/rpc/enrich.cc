// The handler of Enrich, which also answers each request of EnrichStream.

#include "core/query/enrichment.h"
#include "server/rpc/changes.h"
#include "server/rpc/query_options.h"

namespace twohop {
namespace {

absl::StatusOr<std::shared_ptr<Enrichment>> EnrichmentFor(const Call& call,
                                                          const v1::EnrichRequest& request) {
  TWOHOP_TRY(CheckFieldsAreKnown(request));
  const bool is_series = request.graph_id() != 0;
  if (is_series && request.graph_id() != call.graph_id) {
    return absl::DataLossError(
        "the daemon came back without the rows that it had acknowledged; send them all again");
  }
  EnrichOptions options{.features = {request.features().begin(), request.features().end()},
                        .max_exact_work = call.backend.options.limits.max_exact_work};
  TWOHOP_ASSIGN(options.mode, ModeOf(request.mode()));
  TWOHOP_ASSIGN(auto enrichment, Enrichment::Create(*call.graph, options));
  if (request.resent())
    enrichment->SetResent(is_series ? std::optional(request.sequence()) : std::nullopt);
  return enrichment;
}

// Nothing may be refused once the rows are applied, so this reserves all that the call will take: a
// table that doubles as it grows, the response and its wire form, and the lists of a search.
absl::Status ReserveForFeatures(const Call& call, const v1::EnrichRequest& request,
                                size_t columns) {
  const uint64_t rows = request.edges().sources_size() + request.edges().source_numbers_size();
  TWOHOP_TRY(call.backend.CheckQuerySize(2 * rows));
  TWOHOP_TRY(ReserveForQuery(call, 0));
  const uint64_t vertices = Engine::Of(*call.graph).growth_bound().vertex_limit();
  const uint64_t lists = request.mode() == v1::MODE_EXACT ? 4 * sizeof(Vertex) * vertices : 0;
  return call.memory.Reserve(4 * sizeof(double) * rows * columns + lists);
}

absl::Status HandleEnrich(const Call& call, const v1::EnrichRequest& request,
                          v1::EnrichResponse& response) {
  TWOHOP_ASSIGN(const auto enrichment, EnrichmentFor(call, request));
  TWOHOP_TRY(ReserveForFeatures(call, request, enrichment->columns()));
  const auto rows = [&]() -> absl::StatusOr<std::string> {
    v1::IngestRequest ingest;
    *ingest.mutable_edges() = request.edges();
    *ingest.mutable_actions() = request.actions();
    return ingest.SerializeAsString();
  };
  TWOHOP_ASSIGN(const Acknowledgement done, call.changes->Apply(rows, call.cancelled, enrichment));
  TWOHOP_ASSIGN(const FeatureTable table, enrichment->TakeTable());
  Fill(done, response);
  for (const std::string& feature : request.features()) {
    if (feature.starts_with("tagged:"))
      NoticeUnusedTag(*call.graph, feature.substr(feature.find(':') + 1),
                      *response.mutable_header());
  }
  response.set_estimated_rows(table.estimated_rows);
  for (const auto& [name, whole, values] : table.columns) {
    v1::FeatureColumn& column = *response.add_columns();
    column.set_name(name);
    column.set_whole(whole);
    column.mutable_values()->Add(values.begin(), values.end());
  }
  return absl::OkStatus();
}

}  // namespace

UnaryMethod EnrichMethod() { return {"Enrich", Permission::kWrite, HandleEnrich}; }

}  // namespace twohop
