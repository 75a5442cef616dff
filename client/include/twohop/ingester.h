#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string_view>

#include <absl/status/status.h>

#include "twohop/v1/graph_service.pb.h"

namespace twohop {

class Connection;

struct IngestOptions {
  // About how many edges are ready to be added, as in a file. Leave it 0 for a live stream. If they
  // are many beside the graph, the daemon loads them in bulk. Sketches and the ranking then lack
  // them until the graph settles, so end with Ingester::Settle.
  uint64_t backlog_edges = 0;
};

// What the daemon has acknowledged. A change that was sent again after a lost connection may count
// as a duplicate of itself, or as missing.
struct IngestTotals {
  uint64_t acknowledged() const {
    return inserted + duplicates + self_loops + deleted + missing + deleted_vertices +
           missing_vertices + late + tagged + untagged + unchanged_tags;
  }

  uint64_t inserted = 0;
  uint64_t duplicates = 0;
  uint64_t self_loops = 0;
  uint64_t sequence = 0;  // The sequence number of the last acknowledged batch.
  uint64_t deleted = 0;
  uint64_t missing = 0;
  uint64_t deleted_vertices = 0;
  uint64_t missing_vertices = 0;
  uint64_t edges_of_deleted_vertices = 0;
  uint64_t late = 0;     // Edges that were too old for the daemon's window.
  uint64_t expired = 0;  // Edges that left it meanwhile.
  uint64_t ahead = 0;    // Edges so far ahead of an event clock that it did not follow them.
  uint64_t tagged = 0;
  uint64_t untagged = 0;
  uint64_t unchanged_tags = 0;  // Tags to be added that were there, or to be removed that were not.
};

// Streams changes to the daemon, in order. It gathers them into batches, keeps several in flight,
// and after a lost connection sends the unacknowledged ones again. If the daemon comes back without
// batches that it had acknowledged, as one in memory does, the ingester fails with DataLoss.
//
// For one thread at a time. Once the stream has failed, Flush and Finish return that failure, and
// so does any change that fills a batch.
class Ingester {
 public:
  // Any time of the system clock converts to this.
  using Time = std::chrono::sys_time<std::chrono::duration<double>>;

  Ingester(Ingester&& other) noexcept;
  // Abandons what has not been acknowledged. Call Finish first.
  ~Ingester();

  // Adds an edge, and waits while the daemon is behind. An invalid id fails only this call.
  absl::Status Add(std::string_view source, std::string_view target);
  absl::Status Add(uint64_t source, uint64_t target);
  // The same for an edge that was seen at `time`, and not just now. Only a daemon with a window
  // keeps it, and a time more than a day ahead of the daemon's fails the stream.
  absl::Status Add(std::string_view source, std::string_view target, Time time);
  absl::Status Add(uint64_t source, uint64_t target, Time time);
  // These work like Add. Deleting an edge keeps its ends, and deleting a vertex removes its edges.
  absl::Status Delete(std::string_view source, std::string_view target);
  absl::Status Delete(uint64_t source, uint64_t target);
  absl::Status DeleteVertex(std::string_view id);
  // Gives an id a tag that became known at `time`, or else at the graph's clock. An id that has the
  // tag already keeps the earlier time.
  absl::Status Tag(std::string_view name, std::string_view id);
  absl::Status Tag(std::string_view name, std::string_view id, Time time);
  absl::Status Untag(std::string_view name, std::string_view id);

  // Sends the changes gathered so far, without waiting for a full batch. Unlike the Python client's
  // flush, it does not wait for an acknowledgement.
  absl::Status Flush();
  // Waits until every change is acknowledged, and ends the stream.
  absl::Status Finish();

  // Finishes, then settles the graph, retrying across restarts. Fails if the daemon has lost data.
  absl::Status Settle();

  IngestTotals totals() const;
  // The daemon's settings when the ingester began.
  const v1::Settings& settings() const;

 private:
  friend class Client;
  struct State;

  Ingester(std::shared_ptr<const Connection> connection, size_t replica,
           const v1::StatsResponse& stats, const IngestOptions& options);

  std::unique_ptr<State> state_;
};

}  // namespace twohop
