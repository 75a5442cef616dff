#include "server/peers/peer_service.h"

#include <thread>

#include <fmt/core.h>

#include "common/status.h"
#include "core/query/answer_peer.h"
#include "server/rpc/messages.h"
#include "twohop/v1/peer_service.pb.h"

namespace twohop {
namespace {

template <typename T>
absl::Status CheckAgree(const char* what, const T& here, const T& there) {
  if (here == there) return absl::OkStatus();
  return absl::FailedPreconditionError(fmt::format("its {} is {}, not {}", what, here, there));
}

std::string_view SketchDirectionIn(const v1::Settings& settings) {
  return settings.sketch_direction() == v1::DIRECTION_IN ? "in" : "out";
}

// Checks that this daemon holds the graph partition that the caller wants, with the same settings.
absl::Status CheckIsWanted(const v1::Settings& own, uint64_t graph_id,
                           const v1::PeerServiceAskRequest& request) {
  const v1::Settings& wanted = request.settings();
  TWOHOP_TRY(CheckAgree("--kafka-topic", own.kafka_topic(), wanted.kafka_topic()));
  TWOHOP_TRY(CheckAgree("graph id (from the Kafka cluster, --kafka-id-fields and any --salvage)",
                        graph_id, request.graph_id()));
  TWOHOP_TRY(CheckAgree("number of partitions", own.partitions(), wanted.partitions()));
  if (own.partition() != wanted.partition())
    return absl::NotFoundError(fmt::format("it serves partition {}", own.partition()));
  TWOHOP_TRY(CheckAgree("version of the partitions' protocol", kPeerProtocol, request.protocol()));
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

absl::Status CheckMayWrite(const Call& call) {
  return call.backend.access.tokens.Check(call.authorization, Permission::kWrite);
}

// Gives the graph a moment to settle. Failing that, the answer says that it is not settled. A
// caller that may only read must not cause a writer's work, so it can only wait for the settling
// that follows a pause in the changes.
void SettleIfQuick(const Call& call) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2);
  const auto gives_up = [&] {
    return std::chrono::steady_clock::now() > deadline || call.cancelled();
  };
  if (CheckMayWrite(call).ok()) {
    call.changes->SettleApplied(gives_up).IgnoreError();
    return;
  }
  const uint64_t sequence = call.graph->position().sequence;
  while (call.backend.options.idle_settle && !gives_up()) {
    const Position now = call.graph->position();
    if (now.settled || now.sequence != sequence) break;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

absl::Status HandleAsk(const Call& call, const v1::PeerServiceAskRequest& request,
                       v1::PeerServiceAskResponse& response) {
  TWOHOP_TRY(CheckIsWanted(SettingsOf(*call.graph, call.backend.options), call.graph_id, request));
  const Replica& topic = *call.changes->replica();
  TWOHOP_TRY(
      topic.AwaitOffsets({request.offsets().begin(), request.offsets().end()}, call.cancelled));
  TWOHOP_TRY(call.memory.Reserve(request.batches_size() * (sizeof(v1::EdgeCounts) + 32)));
  for (const int64_t offset : request.batches()) {
    const std::optional<EdgeCounts> counts = topic.CountsOf(offset);
    if (!counts) return absl::UnavailableError("it has restarted or moved on since that batch");
    Fill(*counts, *response.add_counts());
  }
  if (!request.batches().empty()) return absl::OkStatus();

  if (request.settle()) {
    TWOHOP_TRY(CheckMayWrite(call));
    TWOHOP_TRY(call.changes->SettleApplied(call.cancelled).status());
  } else if (request.prefers_settled() && !call.graph->position().settled) {
    SettleIfQuick(call);
  }
  const QueryOptions options{.cancelled = call.cancelled,
                             .reserve_memory = std::bind_front(&CallMemory::Reserve, &call.memory)};
  TWOHOP_ASSIGN(std::string facts, AnswerPeer(*call.graph, request.questions(), options));
  if (facts.size() > request.max_facts_bytes()) {
    response.set_withheld_bytes(facts.size());
    return absl::OkStatus();
  }
  TWOHOP_TRY(call.memory.Reserve(facts.size()));  // For its wire form.
  response.set_facts(std::move(facts));
  return absl::OkStatus();
}

}  // namespace

std::vector<UnaryMethod> PeerMethods(const DaemonOptions& options) {
  if (options.kafka.topic.empty()) return {};
  UnaryMethod ask("Ask", Permission::kRead, HandleAsk);
  ask.is_for_peers = true;
  return {ask};
}

}  // namespace twohop
