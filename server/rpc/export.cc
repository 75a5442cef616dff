#include "server/rpc/export.h"

#include <absl/cleanup/cleanup.h>

#include "common/status.h"
#include "core/query/answer_peer.h"
#include "core/snapshot/edge_cursor.h"
#include "core/snapshot/tag_cursor.h"
#include "server/rpc/messages.h"
#include "server/rpc/other_partitions.h"

namespace twohop {
namespace {

using WritePage = OtherPartitions::WritePage;

// A page ends at either limit, so it fits the 4 MiB that clients accept by default.
constexpr size_t kRowsPerPage = 2000;
constexpr size_t kBytesPerPage = size_t{256} << 10;

absl::Status ExportTags(const Call& call, WritePage write) {
  TWOHOP_TRY(call.memory.Reserve(12 * kBytesPerPage));
  const Position position = call.graph->position();
  TagCursor cursor(*call.graph);
  for (bool done = false; !done;) {
    v1::ExportResponse response;
    Fill(position, *response.mutable_header());
    size_t bytes = 0;
    while (!done && std::cmp_less(response.tags_size(), kRowsPerPage) && bytes < kBytesPerPage) {
      done = cursor.ReadSome([&](const Key& id, const std::string& name, int64_t time) {
        Fill(VertexTag{id.AsText(), name, time}, *response.add_tags());
        bytes += id.text.size() + name.size();
      });
    }
    TWOHOP_TRY(write(response));
  }
  return absl::OkStatus();
}

// Returns where the whole graph stands. It fails before the first page if a partition is missing.
absl::StatusOr<Position> ExportOtherPartitions(const Call& call, WritePage write) {
  TWOHOP_ASSIGN(const Totals all,
                TotalsOf(*call.graph, Settling::kNone, {.cancelled = call.cancelled}));
  TWOHOP_TRY(call.others->Export(call.cancelled, [&](v1::ExportResponse& response) {
    // Clients learn from the first page whether edges have times, so it must not be empty.
    if (response.edges().sources().empty()) return absl::OkStatus();
    Fill(all.position, *response.mutable_header());
    return write(response);
  }));
  return all.position;
}

absl::Status ExportEdges(const Call& call, bool of_others, WritePage write) {
  constexpr size_t kEdgesAtOnce = 125;
  // The cursor has a bit for each vertex, and a list of one vertex's neighbours that doubles.
  const uint64_t vertices = Engine::Of(*call.graph).growth_bound().vertex_limit();
  TWOHOP_TRY(call.memory.Reserve(vertices / 8 + 2 * vertices * sizeof(Vertex) + 6 * kBytesPerPage));
  std::optional<Position> position;
  if (of_others) {
    TWOHOP_ASSIGN(position, ExportOtherPartitions(call, write));
  }
  EdgeCursor cursor(*call.graph);
  for (bool more = true; more;) {
    v1::ExportResponse response;
    Fill(position.value_or(cursor.position()), *response.mutable_header());
    for (size_t edges = 0, bytes = 0; more && edges < kRowsPerPage && bytes < kBytesPerPage;) {
      EdgeCursor::Page some = cursor.Next(kEdgesAtOnce);
      more = some.size() == kEdgesAtOnce;
      edges += some.size();
      for (const int64_t time : cursor.times())
        response.mutable_edges()->add_times(static_cast<double>(time));
      for (auto& [source, target] : some) {
        bytes += source.size() + target.size();
        response.mutable_edges()->add_sources(std::move(source));
        response.mutable_edges()->add_targets(std::move(target));
      }
    }
    TWOHOP_TRY(write(response));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status HandleExport(const Call& call, grpc::ServerContext& context,
                          const v1::ExportRequest& request,
                          grpc::ServerWriter<v1::ExportResponse>& stream) {
  StreamSlots& slots = call.backend.streams;
  TWOHOP_TRY(slots.Acquire(context));
  const absl::Cleanup release = [&] { slots.Release(context); };
  const auto write = [&](const v1::ExportResponse& response) {
    if (!stream.Write(response)) return absl::CancelledError("the export was cancelled");
    slots.NoteActivity(context);
    return absl::OkStatus();
  };
  if (request.tags()) return ExportTags(call, write);
  const bool of_others =
      call.others != nullptr && !context.client_metadata().contains(kOwnPartHeader);
  return ExportEdges(call, of_others, write);
}

}  // namespace twohop
