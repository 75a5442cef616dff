#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include <absl/status/statusor.h>

#include "twohop/answers.h"
#include "twohop/batch_header.h"
#include "twohop/edge_batch.h"
#include "twohop/evidence.h"
#include "twohop/features.h"
#include "twohop/graph_options.h"
#include "twohop/graph_stats.h"
#include "twohop/members.h"
#include "twohop/recommend.h"
#include "twohop/tags.h"

namespace twohop {

class Engine;

// A changing graph that keeps a sketch of every vertex's 2-hop neighbourhood, by Lazy-Alg(phi, k)
// of Becchetti et al., "Approximate 2-hop neighborhoods on incremental graphs" (arXiv:2502.19205).
//
// Every method may be called from any thread. Changes run one at a time, and queries run between
// short slices of a change. A call that fails has changed nothing.
class Graph {
 public:
  using IdPair = std::pair<std::string_view, std::string_view>;

  static absl::StatusOr<std::unique_ptr<Graph>> Create(const GraphOptions& options);
  ~Graph();

  // Makes the changes and advances the sequence number by `steps`. A repeated edge changes nothing,
  // nor does deleting what is absent, and a self-loop only creates its vertex.
  absl::StatusOr<EdgeCounts> Apply(const EdgeBatch& batch, uint64_t steps = 1) {
    return Apply(batch, BatchHeader(), steps);
  }
  absl::StatusOr<EdgeCounts> Apply(const EdgeBatch& batch, const BatchHeader& header,
                                   uint64_t steps = 1);

  // Does the same a row at a time, and returns each row's features as they were just before it.
  // They do not depend on how rows are batched, or on when the graph settles. If it fails as
  // ABORTED, the rows have been applied all the same.
  absl::StatusOr<FeatureTable> Enrich(const EdgeBatch& batch, const EnrichOptions& options = {},
                                      BatchHeader header = {});

  // Does all pending lazy updates and repairs. The sketches then depend only on the vertices and
  // edges that are left, the seed and the number of registers.
  void Settle();
  // Does about a millisecond of that work, and returns whether the graph is now settled. After
  // deletions, a step may scan a hub or the graph; queries run meanwhile.
  bool SettleSome();

  // The size of each vertex's neighbourhood, and how many of its members have a tag. That count
  // needs a search if the set is kB3.
  absl::StatusOr<SizeAnswers> Sizes(std::span<const std::string_view> ids,
                                    const QueryOptions& options = {}) const;
  // The Jaccard similarity of each pair's neighbourhoods, and their overlap.
  absl::StatusOr<JaccardAnswers> Jaccards(std::span<const IdPair> pairs,
                                          const QueryOptions& options = {}) const;
  // The size of the union of these vertices' balls. The set may not be kL2, and kN1 is always
  // searched.
  absl::StatusOr<ReachAnswer> Reach(std::span<const std::string_view> ids,
                                    const QueryOptions& options = {}) const;

  // The vertices whose neighbourhoods are most like this one's. Unless the mode is kExact, the
  // candidates are screened by their sketches first. The set may not be kB3.
  absl::StatusOr<SimilarAnswer> Similar(std::string_view id, const SimilarOptions& similar = {},
                                        const QueryOptions& options = {}) const;
  absl::StatusOr<SimilarAnswers> SimilarToEach(std::span<const std::string_view> ids,
                                               const SimilarOptions& similar = {},
                                               const QueryOptions& options = {}) const;

  // The next eight read the adjacency whatever the mode, within max_exact_work.

  // For each vertex, those that it is most likely to be joined to next. It ignores the set.
  absl::StatusOr<RecommendAnswers> Recommend(std::span<const std::string_view> ids,
                                             const RecommendOptions& recommend = {},
                                             const QueryOptions& options = {}) const;
  // The same for someone whose neighbours would be those of the basket.
  absl::StatusOr<BasketAnswer> RecommendForBasket(const Basket& basket,
                                                  const RecommendOptions& recommend = {},
                                                  const QueryOptions& options = {}) const;
  // The members of a neighbourhood, nearest first, with ties in byte order of id.
  absl::StatusOr<Members> Neighbours(std::string_view id, const Page& page = {},
                                     const QueryOptions& options = {
                                         .set = Neighbourhood::kN1}) const;
  // The members of both neighbourhoods, lowest degree first. The set may not be kB3. With kN1,
  // max_degree leaves out the shared hubs, since the path from u to v goes on through them.
  absl::StatusOr<Members> Common(std::string_view u, std::string_view v, const Page& page = {},
                                 const QueryOptions& options = {.set = Neighbourhood::kN1}) const;
  // Every vertex of the graph, in byte order of id.
  absl::StatusOr<Members> Vertices(const Page& page = {}, const QueryOptions& options = {}) const;
  // The ids that hold `text` in any letter case. The whole id comes first, then whole words, starts
  // of words and other parts, and within each of those the highest degree.
  absl::StatusOr<FindAnswer> Find(std::string_view text, const FindOptions& find = {},
                                  const QueryOptions& options = {}) const;
  // One shortest path from u to v, of at most `max_hops`. Which one depends only on the edges.
  absl::StatusOr<PathAnswer> Path(std::string_view u, std::string_view v,
                                  uint64_t max_hops = UINT64_MAX,
                                  const QueryOptions& options = {}) const;
  // The first `limit` edges among the members of these vertices' neighbourhoods. In kL2, a member
  // is two hops from the nearest of them.
  absl::StatusOr<SubgraphAnswer> Subgraph(std::span<const std::string_view> ids,
                                          uint64_t limit = UINT64_MAX,
                                          const QueryOptions& options = {}) const;

  // Fits the WalkParameters for the vertices whose ids start so, on edges that it hides from the
  // walk. It changes nothing: pass the result to EdgeBatch::SetWalk. It ignores max_exact_work.
  absl::StatusOr<Tuning> Tune(std::string_view prefix = {}, const QueryOptions& options = {}) const;

  // The tags of these ids, and all the tags that are in use.
  absl::StatusOr<VertexTags> TagsOf(std::span<const std::string_view> ids,
                                    const QueryOptions& options = {}) const;
  TagCounts CountTags() const;

  // Harmonic centrality cut at two hops.
  absl::StatusOr<ScoreAnswers> Scores(std::span<const std::string_view> ids,
                                      const QueryOptions& options = {}) const;

  // The `h` most central vertices, each with the score that Scores gives it in the same mode.
  absl::StatusOr<Ranking> Top(size_t h, const QueryOptions& options = {}) const;

  // The best `h` of the top_capacity candidates, by harmonic centrality at any distance. It
  // searches the whole graph once for each 64 of them, whatever the mode, and lets changes in
  // meanwhile.
  absl::StatusOr<Ranking> TopHarmonic(size_t h, const QueryOptions& options = {}) const;

  // A copy of the registers of a vertex's 2-ball, or nothing for an unknown vertex.
  std::optional<std::vector<uint8_t>> Sketch(std::string_view id) const;

  Position position() const;
  GraphStats Stats() const;
  const GraphOptions& options() const;

 private:
  friend class Engine;

  explicit Graph(const GraphOptions& options);

  std::unique_ptr<Engine> engine_;
};

}  // namespace twohop
