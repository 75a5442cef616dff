#include "core/query/enrichment.h"

#include "common/status.h"
#include "core/store/batch_changes.h"

namespace twohop {
namespace {

// Whether the graph is as any row of the batch would leave it.
bool ShowsAnyRowOf(const Store& store, const EdgeBatch& batch) {
  bool shows = false;
  BatchChanges::ForEach(batch, [&](const BatchChanges::Change& change) {
    if (change.kind > BatchChanges::kVertexDeletion) return;
    const std::optional<Vertex> source = store.Find(change.ids.front());
    const std::optional<Vertex> target = store.Find(change.ids.back());
    const bool is_there =
        source && target && (source == target || store.targets(*source).Contains(*target));
    shows = shows || is_there == (change.kind == BatchChanges::kInsertion);
  });
  return shows;
}

}  // namespace

absl::StatusOr<std::shared_ptr<Enrichment>> Enrichment::Create(const Graph& graph,
                                                               const EnrichOptions& options) {
  TWOHOP_ASSIGN(Features features, Features::Of(options.features, graph.options()));
  return std::make_shared<Enrichment>(graph, std::move(features), options);
}

Enrichment::Enrichment(const Graph& graph, Features features, const EnrichOptions& options)
    : graph_(&graph),
      features_(std::move(features)),
      mode_(options.mode),
      query_options_{.max_exact_work = options.max_exact_work,
                     .cancelled = [this] { return abandoned_.load(); }} {}

void Enrichment::BeforeBatch(const EdgeBatch& batch) {
  if (!is_resent_) return;
  const GraphReader graph(*graph_);
  if (graph.position().sequence == sequence_before_ || !ShowsAnyRowOf(graph.store(), batch)) return;
  status_.Update(absl::AbortedError(
      "they were sent again after a lost connection, and may have been there already"));
}

void Enrichment::BeforeRow(const Row& row) {
  if (abandoned_) status_.Update(absl::CancelledError("the call was cancelled"));
  if (!status_.ok()) return;
  query_options_.edges_since = row.horizon;
  query_options_.mode = row.horizon ? Mode::kExact : mode_;
  const auto add_row = [&](Query& query) {
    features_.AddRow(query, row, table_);
    return query.exact_work_left();
  };
  const absl::StatusOr<uint64_t> work_left = Query::Run<uint64_t>(*graph_, query_options_, add_row);
  status_ = work_left.status();
  query_options_.max_exact_work = work_left.value_or(0);
}

absl::StatusOr<FeatureTable> Enrichment::TakeTable() {
  if (status_.ok()) return std::move(table_);
  return absl::AbortedError("the rows are in the graph, but have no features: " +
                            std::string(status_.message()));
}

absl::StatusOr<FeatureTable> Graph::Enrich(const EdgeBatch& batch, const EnrichOptions& options,
                                           BatchHeader header) {
  TWOHOP_ASSIGN(const auto enrichment, Enrichment::Create(*this, options));
  header.observer = enrichment;
  TWOHOP_TRY(Apply(batch, header).status());
  return enrichment->TakeTable();
}

}  // namespace twohop
