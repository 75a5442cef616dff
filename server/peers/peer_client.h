#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "core/query/peers.h"
#include "server/config/daemon_options.h"
#include "server/write/replica.h"
#include "twohop/v1/peer_service.grpc.pb.h"

namespace twohop {

// Fetches sketches and rankings from the other graph partitions. --peers does not say which address
// holds which partition, so it tries each address, starting with the last that answered.
// Thread-safe.
class PeerClient : public Peers {
 public:
  // It authenticates with the daemon's own certificate and first token. `topic` must outlive it.
  static absl::StatusOr<std::unique_ptr<PeerClient>> Create(const DaemonOptions& options,
                                                            const Graph& graph,
                                                            const Replica& topic);

  absl::StatusOr<PeerReply> Ask(int partition, const PeerRequest& asked,
                                const std::function<bool()>& cancelled) override;

 private:
  struct Peer {
    std::string address;
    std::unique_ptr<v1::PeerService::Stub> stub;
  };

  PeerClient(v1::Settings settings, const Replica& topic, size_t ids_per_call)
      : settings_(std::move(settings)),
        topic_(&topic),
        ids_per_call_(ids_per_call),
        last_answered_(settings_.partitions()) {}

  absl::StatusOr<v1::ShareResponse> AskAnyReplica(const v1::ShareRequest& request,
                                                  const std::function<bool()>& cancelled);
  absl::StatusOr<v1::ShareResponse> Call(const Peer& peer, const v1::ShareRequest& request,
                                         const std::function<bool()>& cancelled) const;

  const v1::Settings settings_;
  const Replica* topic_;
  const size_t ids_per_call_;
  std::string token_;
  std::vector<Peer> peers_;
  std::vector<std::atomic<size_t>> last_answered_;  // For each graph partition, an index in peers_.
};

}  // namespace twohop
