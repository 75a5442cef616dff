#include "server/peers/peer_service.h"

#include <fmt/core.h>

#include "common/status.h"
#include "core/query/peers.h"
#include "server/rpc/messages.h"

namespace twohop {
namespace {

template <typename T>
absl::Status CheckAgree(const char* what, const T& here, const T& there) {
  if (here == there) return absl::OkStatus();
  return absl::FailedPreconditionError(fmt::format("its {} is {}, not {}", what, here, there));
}

absl::Status CheckIsWanted(const v1::Settings& own, uint64_t graph_id,
                           const v1::ShareRequest& request) {
  const v1::Settings& wanted = request.settings();
  TWOHOP_TRY(CheckAgree("--kafka-topic", own.kafka_topic(), wanted.kafka_topic()));
  TWOHOP_TRY(
      CheckAgree("graph id, which comes from the Kafka cluster,", graph_id, request.graph_id()));
  TWOHOP_TRY(CheckAgree("number of partitions", own.partitions(), wanted.partitions()));
  if (own.partition() != wanted.partition())
    return absl::NotFoundError(fmt::format("it serves partition {}", own.partition()));
  TWOHOP_TRY(CheckAgree("--seed", own.seed(), wanted.seed()));
  TWOHOP_TRY(CheckAgree("--registers", own.registers(), wanted.registers()));
  TWOHOP_TRY(CheckAgree("--directed", own.directed(), wanted.directed()));
  return CheckAgree("--top-capacity", own.top_capacity(), wanted.top_capacity());
}

void FillShare(const Share& share, v1::ShareResponse& response) {
  response.set_settled(share.settled);
  for (const SharedBall& ball : share.balls) {
    v1::SharedSketch& sketch = *response.add_sketches();
    sketch.mutable_registers()->assign(ball.registers.begin(), ball.registers.end());
    sketch.set_unheard(ball.unheard);
    sketch.set_doubted(ball.doubted);
  }
  for (const RankedVertex& vertex : share.best) Fill(vertex, *response.add_ranking());
}

}  // namespace

grpc::Status PeerService::Share(grpc::ServerContext* context, const v1::ShareRequest* request,
                                v1::ShareResponse* response) {
  return backend_->Serve("Share", Permission::kRead, *context, [&](const Served& served) {
    TWOHOP_TRY(backend_->CheckQuerySize(request->vertices_size()));
    TWOHOP_TRY(
        CheckIsWanted(SettingsOf(*served.graph, backend_->options), served.graph_id, *request));
    const Replica* replica = served.changes->replica();
    if (replica == nullptr) return absl::FailedPreconditionError("it follows no Kafka topic");
    TWOHOP_TRY(replica->AwaitOffsets({request->offsets().begin(), request->offsets().end()},
                                     CancellationOf(*context)));
    if (request->settled() && !served.graph->position().settled) {
      TWOHOP_TRY(served.changes->SettleApplied(CancellationOf(*context)).status());
    }
    TWOHOP_ASSIGN(const twohop::Share share,
                  OwnShare(*served.graph, {{request->vertices().begin(), request->vertices().end()},
                                           request->h()}));
    FillShare(share, *response);
    return absl::OkStatus();
  });
}

}  // namespace twohop
