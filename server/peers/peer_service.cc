#include "server/peers/peer_service.h"

#include <thread>

#include <fmt/core.h>

#include "common/status.h"
#include "core/query/peers.h"
#include "server/rpc/messages.h"
#include "server/rpc/query_options.h"
#include "twohop/v1/peer_service.pb.h"

namespace twohop {
namespace {

template <typename T>
absl::Status CheckAgree(const char* what, const T& here, const T& there) {
  if (here == there) return absl::OkStatus();
  return absl::FailedPreconditionError(fmt::format("its {} is {}, not {}", what, here, there));
}

// A peer that is older than the flag sends no direction, and its sketches follow out-edges.
std::string_view SketchDirectionIn(const v1::Settings& settings) {
  return settings.sketch_direction() == v1::DIRECTION_IN ? "in" : "out";
}

// Checks that this daemon holds the graph partition that the caller wants, with the same settings.
absl::Status CheckIsWanted(const v1::Settings& own, uint64_t graph_id,
                           const v1::ShareRequest& request) {
  const v1::Settings& wanted = request.settings();
  TWOHOP_TRY(CheckAgree("--kafka-topic", own.kafka_topic(), wanted.kafka_topic()));
  TWOHOP_TRY(CheckAgree("graph id (from the Kafka cluster, --kafka-id-fields and any --salvage)",
                        graph_id, request.graph_id()));
  TWOHOP_TRY(CheckAgree("number of partitions", own.partitions(), wanted.partitions()));
  if (own.partition() != wanted.partition())
    return absl::NotFoundError(fmt::format("it serves partition {}", own.partition()));
  TWOHOP_TRY(CheckAgree("--seed", own.seed(), wanted.seed()));
  TWOHOP_TRY(CheckAgree("--registers", own.registers(), wanted.registers()));
  TWOHOP_TRY(CheckAgree("--window, in seconds,", own.window_seconds(), wanted.window_seconds()));
  TWOHOP_TRY(CheckAgree("--window-step, in seconds,", own.window_step_seconds(),
                        wanted.window_step_seconds()));
  TWOHOP_TRY(CheckAgree("--clock event", own.event_clock(), wanted.event_clock()));
  TWOHOP_TRY(CheckAgree("--directed", own.directed(), wanted.directed()));
  TWOHOP_TRY(CheckAgree("--sketch-direction", SketchDirectionIn(own), SketchDirectionIn(wanted)));
  return CheckAgree("--top-capacity", own.top_capacity(), wanted.top_capacity());
}

void FillReply(const PeerReply& reply, v1::ShareResponse& response) {
  response.set_settled(reply.settled);
  for (const BallSketch& ball : reply.balls) {
    v1::SharedSketch& sketch = *response.add_sketches();
    sketch.mutable_registers()->assign(ball.registers.begin(), ball.registers.end());
    sketch.set_unheard(ball.pending_growth);
    sketch.set_doubted(ball.pending_shrinkage);
  }
  for (const RankedVertex& vertex : reply.best) Fill(vertex, *response.add_ranking());
}

// A caller that may only read must not cause a writer's work. It can wait a little for the settling
// that follows a pause in the changes, and otherwise gets an answer that says it is not settled.
absl::Status SettleForPeer(const Call& call) {
  if (call.backend.access.tokens.Check(call.authorization, Permission::kWrite).ok())
    return call.changes->SettleApplied(call.cancelled).status();
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2);
  const uint64_t sequence = call.graph->position().sequence;
  while (call.backend.options.idle_settle && std::chrono::steady_clock::now() < deadline) {
    const Position now = call.graph->position();
    if (now.settled || now.sequence != sequence || call.cancelled()) break;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return absl::OkStatus();
}

absl::Status HandleShare(const Call& call, const v1::ShareRequest& request,
                         v1::ShareResponse& response) {
  TWOHOP_TRY(call.backend.CheckQuerySize(request.vertices_size()));
  TWOHOP_TRY(CheckIsWanted(SettingsOf(*call.graph, call.backend.options), call.graph_id, request));
  TWOHOP_TRY(call.changes->replica()->AwaitOffsets(
      {request.offsets().begin(), request.offsets().end()}, call.cancelled));
  if (request.settled() && !call.graph->position().settled) TWOHOP_TRY(SettleForPeer(call));
  // Each sketch and id is held twice, in the reply and in the response.
  const GraphOptions& options = call.graph->options();
  const uint64_t ranked = std::min<uint64_t>(request.h(), options.top_capacity);
  TWOHOP_TRY(call.memory.Reserve(uint64_t{2} * request.vertices_size() *
                                     (options.registers + kBytesPerResult) +
                                 2 * ranked * (kMaxIdBytes + kBytesPerResult)));
  TWOHOP_ASSIGN(const PeerReply reply,
                AnswerPeer(*call.graph,
                           {{request.vertices().begin(), request.vertices().end()}, request.h()}));
  FillReply(reply, response);
  return absl::OkStatus();
}

}  // namespace

std::vector<UnaryMethod> PeerMethods(const DaemonOptions& options) {
  if (options.kafka.topic.empty()) return {};
  return {{"Share", Permission::kRead, HandleShare}};
}

}  // namespace twohop
