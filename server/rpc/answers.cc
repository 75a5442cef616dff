#include "server/rpc/answers.h"

#include <fmt/core.h>

namespace twohop {
namespace {

void FillInterval(const auto& answer, auto& result) {
  result.set_lower(answer.lower);
  result.set_upper(answer.upper);
  result.set_exact(answer.exact);
}

void FillEstimate(const Estimate& estimate, v1::Estimate& message) {
  message.set_value(estimate.value);
  message.set_lower(estimate.lower);
  message.set_upper(estimate.upper);
}

}  // namespace

absl::StatusOr<Mode> ModeOf(v1::Mode mode) {
  switch (mode) {
    case v1::MODE_UNSPECIFIED:
    case v1::MODE_AUTO:
      return Mode::kAuto;
    case v1::MODE_SKETCH:
      return Mode::kSketch;
    case v1::MODE_EXACT:
      return Mode::kExact;
    default:
      return absl::InvalidArgumentError(fmt::format("there is no mode {}", static_cast<int>(mode)));
  }
}

absl::StatusOr<Neighbourhood> NeighbourhoodOf(v1::Neighbourhood set) {
  switch (set) {
    case v1::NEIGHBOURHOOD_UNSPECIFIED:
    case v1::NEIGHBOURHOOD_B2:
      return Neighbourhood::kB2;
    case v1::NEIGHBOURHOOD_B1:
      return Neighbourhood::kB1;
    case v1::NEIGHBOURHOOD_L2:
      return Neighbourhood::kL2;
    default:
      return absl::InvalidArgumentError(fmt::format("there is no set {}", static_cast<int>(set)));
  }
}

void Fill(const SizeAnswers& sizes, v1::SizeResponse& response) {
  Fill(sizes.position, *response.mutable_header());
  for (const std::optional<SizeAnswer>& answer : sizes.answers) {
    v1::SizeResult& result = *response.add_results();
    if (!answer) continue;
    result.set_found(true);
    result.set_degree(answer->degree);
    result.set_size(answer->size);
    FillInterval(*answer, result);
  }
}

void Fill(const JaccardAnswers& jaccards, v1::JaccardResponse& response) {
  Fill(jaccards.position, *response.mutable_header());
  for (const JaccardAnswer& answer : jaccards.answers) {
    v1::JaccardResult& result = *response.add_results();
    result.set_u_found(answer.u_known);
    result.set_v_found(answer.v_known);
    result.set_jaccard(answer.jaccard);
    FillInterval(answer, result);
    FillEstimate(answer.intersection, *result.mutable_intersection());
    FillEstimate(answer.union_size, *result.mutable_union_size());
    FillEstimate(answer.containment, *result.mutable_containment());
  }
}

void Fill(const ReachAnswer& reach, v1::ReachResponse& response) {
  Fill(reach.position, *response.mutable_header());
  response.set_size(reach.size);
  FillInterval(reach, response);
  for (const size_t position : reach.unknown) response.add_unknown(static_cast<uint32_t>(position));
}

void Fill(const SimilarAnswer& similar, v1::SimilarResponse& response) {
  Fill(similar.position, *response.mutable_header());
  response.set_found(similar.known);
  for (const SimilarVertex& vertex : similar.vertices) {
    v1::SimilarVertex& result = *response.add_vertices();
    result.set_vertex(vertex.id);
    result.set_jaccard(vertex.jaccard);
    FillInterval(vertex, result);
  }
  response.set_candidates(similar.candidates);
  response.set_sampled(similar.sampled);
  for (const size_t position : similar.unknown)
    response.add_unknown(static_cast<uint32_t>(position));
}

void Fill(const ScoreAnswers& scores, v1::ScoreResponse& response) {
  Fill(scores.position, *response.mutable_header());
  for (const std::optional<ScoreAnswer>& answer : scores.answers) {
    v1::ScoreResult& result = *response.add_results();
    if (!answer) continue;
    result.set_found(true);
    result.set_degree(answer->degree);
    result.set_score(answer->score);
    FillInterval(*answer, result);
  }
}

}  // namespace twohop
