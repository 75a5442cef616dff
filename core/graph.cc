// The methods of Graph that are not queries. Each query is defined in its own file in query/.

#include "twohop/graph.h"

#include "common/status.h"
#include "core/engine/graph_reader.h"

namespace twohop {

absl::StatusOr<std::unique_ptr<Graph>> Graph::Create(const GraphOptions& options) {
  TWOHOP_TRY(CheckOptions(options));
  return std::unique_ptr<Graph>(new Graph(options));
}

Graph::Graph(const GraphOptions& options) : engine_(std::make_unique<Engine>(options)) {}

Graph::~Graph() = default;

absl::StatusOr<EdgeCounts> Graph::Apply(const EdgeBatch& batch, const BatchHeader& header,
                                        uint64_t steps) {
  return engine_->Apply(batch, header, steps);
}

void Graph::Settle() {
  while (!SettleSome()) {
  }
}

bool Graph::SettleSome() { return engine_->SettleSome(); }

Position Graph::position() const { return GraphReader(*this).position(); }

GraphStats Graph::Stats() const { return GraphReader(*this).Stats(); }

const GraphOptions& Graph::options() const { return engine_->options(); }

}  // namespace twohop
