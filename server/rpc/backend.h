#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

#include <absl/status/statusor.h>
#include <grpcpp/server_context.h>

#include "server/config/daemon_options.h"
#include "server/observe/metrics.h"
#include "server/rpc/access.h"
#include "server/rpc/stream_slots.h"
#include "server/write/write_path.h"
#include "twohop/graph.h"

namespace twohop {

// What exists only once recovery is over.
struct Served {
  const Graph* graph = nullptr;
  WritePath* changes = nullptr;
  uint64_t graph_id = 0;
};

// What every call needs.
struct Backend {
  Backend(const DaemonOptions& daemon_options, Access loaded_access, Metrics& daemon_metrics)
      : options(daemon_options),
        access(std::move(loaded_access)),
        metrics(daemon_metrics),
        streams("streams", options.limits.max_streams,
                std::chrono::seconds(options.limits.idle_stream_seconds)),
        watchers("watchers", options.limits.max_watchers,
                 std::chrono::seconds(options.limits.idle_stream_seconds)) {}

  // The one door to the graph: checks the caller, and that the daemon is ready.
  absl::StatusOr<Served> Admit(const grpc::ServerContext& context, Permission needed) const {
    if (absl::Status status = access.tokens.Check(context.client_metadata(), needed); !status.ok())
      return status;
    if (const Served* ready = served.load()) return *ready;
    return absl::UnavailableError("the daemon is still recovering its data");
  }

  // Admits a call, runs it and counts it.
  grpc::Status Serve(const char* method, Permission needed, const grpc::ServerContext& context,
                     absl::FunctionRef<absl::Status(const Served&)> handle) const;

  absl::Status CheckQuerySize(size_t vertices) const;

  const DaemonOptions& options;
  const Access access;
  Metrics& metrics;
  StreamSlots streams;
  StreamSlots watchers;
  std::atomic<const Served*> served = nullptr;
};

inline std::function<bool()> CancellationOf(const grpc::ServerContext& context) {
  return [&context] { return context.IsCancelled(); };
}

}  // namespace twohop
