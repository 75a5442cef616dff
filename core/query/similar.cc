// The vertices most like a given one.

#include <algorithm>
#include <vector>

#include "core/query/answer_each.h"
#include "core/query/best_vertices.h"
#include "core/query/long_search.h"
#include "core/query/overlap.h"
#include "core/query/screen.h"
#include "core/query/vertex_lists.h"

namespace twohop {
namespace {

absl::StatusOr<std::vector<SimilarVertex>> BestOf(Query& query, Vertex v,
                                                  std::vector<Vertex> candidates,
                                                  const SimilarOptions& options) {
  constexpr size_t kSurvivorsPerAnswer = 8;
  constexpr size_t kLeastSurvivors = 256;
  const bool exact = query.mode() == Mode::kExact;
  ExactSet& own_set = query.ScratchSet(0);
  SearchResult own{};
  if (exact) {
    TWOHOP_ASSIGN(own, Search(query, {&v, 1}, own_set));
  } else {
    TWOHOP_TRY(
        Screen(query, v, std::max(kLeastSurvivors, kSurvivorsPerAnswer * options.n), candidates));
  }

  BestVertices<JaccardAnswer> best(query, options.n);
  std::optional<Ball> own_ball;
  uint64_t own_ball_unlocks = 0;
  for (const Vertex candidate : candidates) {
    TWOHOP_TRY(query.Yield());
    if (query.WasDeleted(v)) break;
    if (query.WasDeleted(candidate)) continue;
    JaccardAnswer overlap;
    if (exact) {
      ExactSet& set = query.ScratchSet(1);
      TWOHOP_ASSIGN(const SearchResult other, Search(query, {&candidate, 1}, set));
      overlap = ExactOverlap(own.size, other.size, CountShared(query, own_set, set));
    } else {
      if (std::exchange(own_ball_unlocks, query.unlocks()) != query.unlocks() || !own_ball) {
        own_ball.emplace(query, v);
      }
      overlap = OverlapOf(query, *own_ball, Ball(query, candidate));
    }
    if (overlap.jaccard >= options.min_jaccard) best.Offer(candidate, overlap.jaccard, overlap);
  }
  std::vector<SimilarVertex> vertices;
  for (auto& [jaccard, id, vertex, overlap] : best.Take(query)) {
    vertices.push_back({std::move(id), jaccard, overlap.lower, overlap.upper, overlap.exact});
  }
  return vertices;
}

absl::StatusOr<Candidates> GivenCandidates(Query& query, Vertex v, const SimilarOptions& options,
                                           std::vector<size_t>& unknown) {
  Candidates given;
  TWOHOP_ASSIGN(const std::vector<Vertex> found, FindDistinct(query, *options.candidates, unknown));
  for (const Vertex x : found) {
    TWOHOP_TRY(query.YieldAfter(1));
    if (x == v || query.WasDeleted(x)) continue;
    if (query.IsAmong(x) && !(options.exclude_neighbours && query.Ahead(v).Contains(x))) {
      given.vertices.push_back(x);
    }
  }
  given.filtered = true;
  return given;
}

absl::StatusOr<SimilarAnswer> AnswerSimilar(Query& query, std::string_view id,
                                            const SimilarOptions& options) {
  const std::optional<Vertex> v = query.Find(id);
  if (!v) return SimilarAnswer{.position = query.position()};
  SimilarAnswer answer{.known = true};
  const bool has_neighbours = options.candidates || query.Ahead(*v).size() > 0;
  TWOHOP_ASSIGN(Candidates candidates,
                options.candidates
                    ? GivenCandidates(query, *v, options, answer.unknown)
                    : VerticesNear(query, *v, options.max_candidates, options.include_neighbours));
  TWOHOP_TRY(query.CheckFetched());
  answer.candidates = candidates.vertices.size();
  answer.sampled = candidates.sampled;
  TWOHOP_ASSIGN(answer.vertices, BestOf(query, *v, std::move(candidates.vertices), options));
  if (query.WasDeleted(*v)) return SimilarAnswer{.position = query.position()};
  if (answer.vertices.empty()) {
    answer.why_empty = WhyEmptyGiven(has_neighbours, candidates.filtered || answer.candidates > 0);
  }
  answer.position = query.position();
  return answer;
}

absl::Status CheckSimilar(const SimilarOptions& options, Neighbourhood set) {
  constexpr size_t kMost = size_t{1} << 32;
  if (options.n == 0 || options.n > kMost || options.max_candidates == 0 ||
      options.max_candidates > kMost) {
    return absl::InvalidArgumentError("n and max_candidates must be from 1 to 2^32");
  }
  if (options.include_neighbours && options.exclude_neighbours) {
    return absl::InvalidArgumentError(
        "include_neighbours and exclude_neighbours contradict each other");
  }
  if (set == Neighbourhood::kB3) {
    return absl::InvalidArgumentError("the set of similar may be n1, b1, b2 or l2, but not b3");
  }
  if (options.min_jaccard >= 0 && options.min_jaccard <= 1) {
    return options.candidates ? CheckIds(*options.candidates, "candidate") : absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat("min_jaccard must be from 0 to 1, not ", options.min_jaccard));
}

}  // namespace

absl::StatusOr<SimilarAnswer> Graph::Similar(std::string_view id, const SimilarOptions& similar,
                                             const QueryOptions& options) const {
  TWOHOP_TRY(InContext("vertex", CheckId(id)));
  TWOHOP_ASSIGN(SimilarAnswers one, SimilarToEach({&id, 1}, similar, options));
  return std::move(one.answers.front());
}

absl::StatusOr<SimilarAnswers> Graph::SimilarToEach(std::span<const std::string_view> ids,
                                                    const SimilarOptions& similar,
                                                    const QueryOptions& options) const {
  TWOHOP_TRY(CheckSimilar(similar, options.set));
  return AnswerEach<SimilarAnswers>(
      *this, ids, "vertex", options,
      [&](Query& query, std::string_view id) { return AnswerSimilar(query, id, similar); },
      /*cheap=*/false);
}

}  // namespace twohop
