#include "server/peers/peer_client.h"

#include <algorithm>

#include "common/status.h"
#include "core/query/answer_peer.h"
#include "server/rpc/messages.h"

namespace twohop {
namespace {

EdgeCounts CountsIn(const v1::EdgeCounts& message) {
  return {.inserted = message.inserted(),
          .duplicates = message.duplicates(),
          .self_loops = message.self_loops(),
          .deleted = message.deleted(),
          .missing = message.missing(),
          .deleted_vertices = message.deleted_vertices(),
          .missing_vertices = message.missing_vertices(),
          .edges_of_deleted_vertices = message.edges_of_deleted_vertices(),
          .late = message.late(),
          .expired = message.expired(),
          .ahead = message.ahead(),
          .tagged = message.tagged(),
          .untagged = message.untagged(),
          .unchanged_tags = message.unchanged_tags()};
}

uint64_t RoomFor(uint64_t expected_bytes) { return expected_bytes + expected_bytes / 2 + 32'768; }

}  // namespace

PeerClient::PeerClient(PeerCalls calls, const DaemonOptions& options, const Graph& graph,
                       const Replica& topic)
    : calls_(std::move(calls)),
      graph_(&graph),
      topic_(&topic),
      options_(&options),
      max_question_bytes_(std::min<size_t>(options.limits.max_message_bytes / 4, 1 << 20)) {}

v1::PeerServiceAskRequest PeerClient::RequestFor(int partition) const {
  v1::PeerServiceAskRequest request;
  request.set_protocol(kPeerProtocol);
  *request.mutable_settings() = SettingsOf(*graph_, *options_);
  request.mutable_settings()->set_partition(partition);
  request.set_graph_id(topic_->graph_id());
  for (const int64_t offset : topic_->AppliedOffsets()) request.add_offsets(offset);
  return request;
}

// A peer whose reply would pass the memory that is reserved for it sends only its length, and is
// asked again.
absl::StatusOr<Peers::Messages> PeerClient::Ask(Messages questions,
                                                std::span<const uint64_t> expected_bytes,
                                                Settling settling, const QueryOptions& options) {
  const int own = graph_->options().partition;
  std::vector<v1::PeerServiceAskRequest> requests;
  for (int partition = 0; partition < std::ssize(questions); ++partition) {
    if (partition == own || !questions[partition]) continue;
    v1::PeerServiceAskRequest& request = requests.emplace_back(RequestFor(partition));
    request.set_prefers_settled(settling == Settling::kIfQuick);
    request.set_settle(settling == Settling::kForce);
    request.set_questions(*std::move(questions[partition]));
    request.set_max_facts_bytes(RoomFor(expected_bytes[partition]));
  }
  Messages facts(questions.size());
  const auto answer_own = [&]() -> absl::Status {
    if (!questions[own] || facts[own]) return absl::OkStatus();
    TWOHOP_ASSIGN(facts[own], AnswerPeer(*graph_, *questions[own], options));
    return absl::OkStatus();
  };
  while (!requests.empty()) {
    uint64_t bytes = expected_bytes[own];
    for (const v1::PeerServiceAskRequest& request : requests) bytes += request.max_facts_bytes();
    // A reply is held twice while it is parsed.
    if (options.reserve_memory) TWOHOP_TRY(options.reserve_memory(2 * bytes));
    TWOHOP_ASSIGN(
        std::vector<v1::PeerServiceAskResponse> responses,
        calls_.AskAll(requests, settling == Settling::kForce, options.cancelled, answer_own));
    for (size_t i = 0; i < requests.size(); ++i) {
      if (const uint64_t withheld = responses[i].withheld_bytes(); withheld > 0) {
        requests[i].set_max_facts_bytes(RoomFor(withheld));
      } else {
        facts[requests[i].settings().partition()] = std::move(*responses[i].mutable_facts());
      }
    }
    std::erase_if(requests, [&](const v1::PeerServiceAskRequest& request) {
      return facts[request.settings().partition()].has_value();
    });
  }
  TWOHOP_TRY(answer_own());
  return facts;
}

absl::StatusOr<std::vector<EdgeCounts>> PeerClient::CountsOf(std::span<const int64_t> offsets,
                                                             const CancelCheck& cancelled) {
  constexpr size_t kBytesPerOffset = 10;
  std::vector<EdgeCounts> sums(offsets.size());
  for (size_t first = 0, count = 0; first < offsets.size(); first += count) {
    count = std::min(offsets.size() - first, max_question_bytes_ / kBytesPerOffset);
    std::vector<v1::PeerServiceAskRequest> requests;
    for (int partition = 0; partition < graph_->options().partitions; ++partition) {
      if (partition == graph_->options().partition) continue;
      v1::PeerServiceAskRequest& request = requests.emplace_back(RequestFor(partition));
      for (const int64_t offset : offsets.subspan(first, count)) request.add_batches(offset);
    }
    TWOHOP_ASSIGN(const std::vector<v1::PeerServiceAskResponse> responses,
                  calls_.AskAll(requests, /*as_writer=*/false, cancelled, absl::OkStatus));
    for (const v1::PeerServiceAskResponse& response : responses) {
      if (std::cmp_not_equal(response.counts_size(), count))
        return absl::InternalError("a partition's counts are not those that were asked for");
      size_t i = first;
      for (const v1::EdgeCounts& counts : response.counts()) sums[i++] += CountsIn(counts);
    }
  }
  return sums;
}

absl::Status PeerClient::Export(const CancelCheck& cancelled, WritePage write) {
  for (int partition = 0; partition < graph_->options().partitions; ++partition) {
    if (partition != graph_->options().partition)
      TWOHOP_TRY(calls_.Export(partition, cancelled, write));
  }
  return absl::OkStatus();
}

}  // namespace twohop
