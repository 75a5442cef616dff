#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <semaphore>

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>

#include "server/config/daemon_options.h"
#include "server/config/machine.h"
#include "server/memory/call_memory.h"
#include "server/observe/metrics.h"
#include "server/rpc/access.h"
#include "server/rpc/open_lists.h"
#include "server/rpc/ranking_feed.h"
#include "server/rpc/raw_request.h"
#include "server/rpc/stream_slots.h"
#include "server/write/write_path.h"
#include "twohop/graph.h"

namespace twohop {

class OtherPartitions;

// The parts of the daemon that exist only once recovery is over.
struct Components {
  const Graph* graph = nullptr;
  WritePath* changes = nullptr;
  uint64_t graph_id = 0;
  OtherPartitions* others = nullptr;  // Null unless the graph is split.
};

struct Backend;

// What a handler may use while it serves one call.
struct Call : Components {
  // Tells the intake the request's size. A large one then waits for its turn with the memory.
  absl::Status AwaitTurnFor(const RawRequest& request) const;

  Backend& backend;
  // Returns true once the client has cancelled the call or its deadline has passed. A handler must
  // poll it before it waits, and every millisecond of its work, or it holds up other calls.
  std::function<bool()> cancelled;
  CallMemory& memory;
  std::string_view authorization;
};

// The state that all calls share. Thread-safe.
struct Backend {
  Backend(const DaemonOptions& daemon_options, Access loaded_access, Metrics& daemon_metrics,
          MemoryBudget& memory_budget)
      : options(daemon_options),
        access(std::move(loaded_access)),
        metrics(daemon_metrics),
        memory(memory_budget),
        streams("streams", options.limits.max_streams,
                std::chrono::seconds(options.limits.idle_stream_seconds)),
        askers("streams", options.limits.max_streams,
               std::chrono::seconds(options.limits.idle_stream_seconds)),
        watchers("watchers", options.limits.max_watchers,
                 std::chrono::seconds(options.limits.idle_stream_seconds)),
        intake({.capacity = [bytes = memory.plan().ForUnaryRequests()] { return bytes; },
                .patience = MemoryBudget::kLongestWaitInLine,
                .guesses_last = std::chrono::milliseconds(100)}) {}

  // Checks that the `authorization` header grants what is needed, and that recovery is over. No
  // call can reach the graph in any other way.
  absl::StatusOr<Components> CheckAccess(std::string_view authorization, Permission needed) const;

  // Admits a call, runs `handle`, and records the outcome and the time in the metrics.
  absl::Status Serve(
      const char* method, Permission needed, std::string_view authorization,
      std::function<bool()> cancelled, absl::FunctionRef<absl::Status(const Call&)> handle,
      std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now());

  absl::Status CheckQuerySize(size_t vertices) const;
  // Refuses a list that is too long for any query, or any batch, before the request is parsed.
  std::function<absl::Status(uint64_t length)> ListCheckFor(Permission needed) const;
  // About the most memory that serving a request of this size takes, beside its searches.
  uint64_t ExpectedBytesFor(uint64_t request_bytes) const;

  const DaemonOptions& options;
  const Access access;
  Metrics& metrics;
  MemoryBudget& memory;
  StreamSlots streams;  // For Ingest and Export.
  StreamSlots askers;
  StreamSlots watchers;
  RankingFeeds feeds;
  // A unary request waits here before it is read, and keeps its place until it is parsed. Its size
  // is a guess until it has come, so a client that sends nothing soon keeps nobody waiting.
  WaitingLine intake;
  OpenLists lists;
  WaitingLine full_search;  // For rankings by search, whose memory grows with the graph.
  const int cores = UsableCores();
  // A thread that helps with the parts of a query holds one of these.
  std::counting_semaphore<> spare_cores{cores - 1};
  std::string address;  // Of the gRPC server. It is set before `components`.
  std::atomic<const Components*> components = nullptr;  // Null during recovery.
};

}  // namespace twohop
