#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <absl/functional/function_ref.h>

#include "server/config/daemon_options.h"
#include "server/rpc/other_partitions.h"
#include "twohop/v1/graph_service.grpc.pb.h"
#include "twohop/v1/peer_service.grpc.pb.h"

namespace twohop {

// Makes calls to whichever replica of a graph partition answers. --peers does not say which address
// holds which partition, so it tries each, starting with the last that answered. Thread-safe.
class PeerCalls {
 public:
  // It authenticates with the daemon's own certificate and tokens.
  static absl::StatusOr<PeerCalls> Create(const DaemonOptions& options);

  // Sends each request to the partition that it names, all at once, and runs `meanwhile`. Returns
  // the responses in the same order, or a failure that names a partition. With `as_writer`, it uses
  // a token that may write, and waits for as long as the peers live.
  absl::StatusOr<std::vector<v1::PeerServiceAskResponse>> AskAll(
      std::span<const v1::PeerServiceAskRequest> requests, bool as_writer,
      const CancelCheck& cancelled, absl::FunctionRef<absl::Status()> meanwhile);

  // Reads one partition's export, from the replica that last answered.
  absl::Status Export(int partition, const CancelCheck& cancelled,
                      OtherPartitions::WritePage write);

 private:
  struct Peer {
    std::string address;
    std::unique_ptr<v1::PeerService::Stub> stub;
    std::unique_ptr<v1::GraphService::Stub> graph_stub;
  };
  struct Pending;

  explicit PeerCalls(int partitions) : last_answered_(partitions) {}

  void Start(Pending& call, bool as_writer, grpc::CompletionQueue& queue) const;
  absl::Status Missing(size_t partition, absl::StatusCode code, std::string_view reasons) const;

  std::string read_token_;
  std::string write_token_;
  std::vector<Peer> peers_;
  std::vector<std::atomic<size_t>> last_answered_;  // For each graph partition, an index in peers_.
};

}  // namespace twohop
