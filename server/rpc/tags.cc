// The handlers that change and list tags.

#include "server/rpc/changes.h"
#include "server/rpc/query_options.h"

namespace twohop {
namespace {

absl::StatusOr<v1::IngestRequest> TagRows(const auto& request, v1::Action action) {
  TWOHOP_TRY(CheckTagName(request.tag()));
  v1::IngestRequest ingest;
  v1::EdgeBatch& rows = *ingest.mutable_edges();
  *rows.mutable_sources() = request.vertices();
  for (int i = 0; i < rows.sources_size(); ++i) rows.add_targets(request.tag());
  ingest.mutable_actions()->Resize(rows.sources_size(), action);
  return ingest;
}

absl::StatusOr<v1::IngestRequest> RowsThatTag(const v1::TagRequest& request) {
  TWOHOP_ASSIGN(v1::IngestRequest ingest, TagRows(request, v1::ACTION_TAG));
  const int vertices = request.vertices_size();
  if (request.times_size() == 1) {
    ingest.mutable_edges()->mutable_times()->Resize(vertices, request.times(0));
  } else if (request.times().empty() || request.times_size() == vertices) {
    *ingest.mutable_edges()->mutable_times() = request.times();
  } else {
    return absl::InvalidArgumentError(
        fmt::format("the request has {} vertices and {} times", vertices, request.times_size()));
  }
  return ingest;
}

absl::StatusOr<v1::IngestRequest> RowsThatUntag(const v1::UntagRequest& request) {
  return TagRows(request, v1::ACTION_UNTAG);
}

absl::Status HandleTag(const Call& call, const RawRequest& raw, v1::TagResponse& response) {
  return ApplyRewritten(call, raw, RowsThatTag, response);
}

absl::Status HandleUntag(const Call& call, const RawRequest& raw, v1::UntagResponse& response) {
  return ApplyRewritten(call, raw, RowsThatUntag, response);
}

absl::Status HandleTags(const Call& call, const v1::TagsRequest& request,
                        v1::TagsResponse& response) {
  if (request.vertices().empty()) {
    const TagCounts all = call.graph->CountTags();
    Fill(all.position, *response.mutable_header());
    for (const auto& [tag, count] : all.tags) {
      v1::TagCount& one = *response.add_counts();
      one.set_tag(tag);
      one.set_count(count);
    }
    return absl::OkStatus();
  }
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, request.vertices_size()));
  TWOHOP_ASSIGN(const VertexTags found, call.graph->TagsOf(ViewsOf(request.vertices()), options));
  TWOHOP_TRY(call.memory.Reserve(2 * BytesToCopy(found.tags)));
  Fill(found.position, *response.mutable_header());
  for (const VertexTag& tag : found.tags) Fill(tag, *response.add_tags());
  return absl::OkStatus();
}

}  // namespace

std::vector<UnaryMethod> TagMethods() {
  return {{"Tag", Permission::kWrite, HandleTag},
          {"Untag", Permission::kWrite, HandleUntag},
          {"Tags", Permission::kRead, HandleTags}};
}

}  // namespace twohop
