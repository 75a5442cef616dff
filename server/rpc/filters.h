// What a request's Filter means, and what the response says of it.

#pragma once

#include "server/rpc/backend.h"
#include "twohop/v1/queries.pb.h"

namespace twohop {

// `among` is the request's own field for a single prefix, if it has one.
absl::Status ApplyFilter(const Call& call, const v1::Filter& filter, const std::string& among,
                         QueryOptions& options);

// Fills a query's header, with a notice for each prefix and tag that has matched nothing.
void FillHeader(const Call& call, const QueryOptions& options, const Position& position,
                v1::Header& header);
// Call after that, if the query's list is empty although its vertices are in the graph.
void NoteEmptyList(const QueryOptions& options, v1::Header& header);
void NoticeUnusedTag(const Graph& graph, std::string_view name, v1::Header& header);

}  // namespace twohop
