// From the API's questions to the core's, and from the core's answers to the API's.

#pragma once

#include <algorithm>
#include <span>

#include <absl/status/statusor.h>

#include "server/rpc/messages.h"
#include "twohop/answers.h"
#include "twohop/v1/queries.pb.h"
#include "twohop/v1/ranking.pb.h"

namespace twohop {

absl::StatusOr<Mode> ModeOf(v1::Mode mode);
absl::StatusOr<Neighbourhood> NeighbourhoodOf(v1::Neighbourhood set);

void Fill(const SizeAnswers& sizes, v1::SizeResponse& response);
void Fill(const JaccardAnswers& jaccards, v1::JaccardResponse& response);
void Fill(const ReachAnswer& reach, v1::ReachResponse& response);
void Fill(const SimilarAnswer& similar, v1::SimilarResponse& response);
void Fill(const ScoreAnswers& scores, v1::ScoreResponse& response);

// The best `h` of a ranking, for TopResponse and WatchResponse.
template <typename Response>
void Fill(const Ranking& ranking, size_t h, Response& response) {
  Fill(ranking.position, *response.mutable_header());
  for (const RankedVertex& vertex :
       std::span(ranking.vertices).first(std::min(h, ranking.vertices.size()))) {
    Fill(vertex, *response.add_vertices());
  }
  response.set_exact(ranking.exact);
  response.set_candidates_cut_off(ranking.candidates_cut_off);
}

}  // namespace twohop
