#include <twohop/answers.h>
#include <twohop/edge_batch.h>
#include <twohop/graph.h>
#include <twohop/graph_options.h>
#include <twohop/graph_stats.h>

#include <cmath>
#include <memory>
#include <vector>

#include "program.h"

namespace twohop {
namespace {

using Ids = std::vector<std::string_view>;

void InitialiseOptions() {
  const GraphOptions g{.directed = true,
                       .phi = 0.5,
                       .k = 3,
                       .registers = 128,
                       .seed = 7,
                       .shards = 2,
                       .top_capacity = 9,
                       .partition = 4,
                       .partitions = 5};
  EXPECT(GraphOptions{g.directed, g.phi, g.k, g.registers, g.seed, g.shards, g.top_capacity,
                      g.partition, g.partitions}
             .partitions == 5);
  EXPECT(CheckOptions(g).ok() && !CheckOptions({.registers = 100}).ok());
  EXPECT(UnionsPerEdgeBound({.phi = 0.5, .k = 3}) == 18);

  const QueryOptions q{.mode = Mode::kAuto,
                       .max_exact_work = 1,
                       .cancelled = [] { return true; },
                       .set = Neighbourhood::kL2};
  EXPECT(QueryOptions{q.mode, q.max_exact_work, q.cancelled, q.set}.set == Neighbourhood::kL2);
  const SimilarOptions s{.n = 1,
                         .candidates = std::nullopt,
                         .max_candidates = 2,
                         .min_jaccard = 0.5,
                         .exclude_neighbours = true};
  EXPECT(SimilarOptions{s.n, s.candidates, s.max_candidates, s.min_jaccard, s.exclude_neighbours}
             .exclude_neighbours);
}

void InitialiseAnswers() {
  const Position at{.sequence = 1, .settled = false};
  EXPECT(!Position{1, false}.settled);
  const Estimate e{.value = 2, .lower = 1, .upper = 3};
  EXPECT(e == Estimate{2, 1, 3});
  const SizeAnswer size{.degree = 1, .size = 3, .lower = 2, .upper = 4, .exact = true};
  EXPECT(size == SizeAnswer{1, 3, 2, 4, true});
  const JaccardAnswer jaccard{.u_known = true,
                              .v_known = false,
                              .jaccard = 0.5,
                              .lower = 0.25,
                              .upper = 1,
                              .exact = true,
                              .intersection = e,
                              .union_size = {},
                              .containment = e};
  EXPECT(jaccard == JaccardAnswer{true, false, 0.5, 0.25, 1, true, e, {}, e});
  const ScoreAnswer score{.degree = 1, .score = 3, .lower = 2, .upper = 4, .exact = true};
  EXPECT(score == ScoreAnswer{1, 3, 2, 4, true});
  const SimilarVertex alike{.id = "a", .jaccard = 0.5, .lower = 0.25, .upper = 1, .exact = true};
  EXPECT(alike == SimilarVertex{"a", 0.5, 0.25, 1, true});
  const RankedVertex ranked{.id = "a", .score = 2};
  EXPECT(ranked == RankedVertex{"a", 2});

  EXPECT(SizeAnswers{.position = at, .answers = {size}}.answers == SizeAnswers{at, {size}}.answers);
  EXPECT(JaccardAnswers{.position = at, .answers = {jaccard}}.answers ==
         JaccardAnswers{at, {jaccard}}.answers);
  EXPECT(ScoreAnswers{.position = at, .answers = {score}}.answers ==
         ScoreAnswers{at, {score}}.answers);
  const ReachAnswer reach{
      .position = at, .size = 2, .lower = 1, .upper = 3, .exact = true, .unknown = {4}};
  EXPECT(ReachAnswer{at, 2, 1, 3, true, {4}}.unknown == reach.unknown);
  const SimilarAnswer similar{.position = at,
                              .known = true,
                              .vertices = {alike},
                              .candidates = 1,
                              .sampled = true,
                              .unknown = {4}};
  EXPECT(SimilarAnswer{at, true, {alike}, 1, true, {4}}.unknown == similar.unknown);
  const Ranking ranking{
      .position = at, .vertices = {ranked}, .exact = false, .candidates_cut_off = true};
  EXPECT(Ranking{at, {ranked}, false, true}.candidates_cut_off == ranking.candidates_cut_off);
}

void InitialiseStats() {
  const EdgeCounts edges{.inserted = 1,
                         .duplicates = 2,
                         .self_loops = 3,
                         .deleted = 4,
                         .missing = 5,
                         .deleted_vertices = 6,
                         .missing_vertices = 7,
                         .edges_of_deleted_vertices = 8};
  EdgeCounts twice{1, 2, 3, 4, 5, 6, 7, 8};
  EXPECT((twice += edges) - edges == edges);
  const UpdateCounts updates{.heavy = 1,
                             .threshold = 2,
                             .random = 3,
                             .settling = 4,
                             .skipped = 5,
                             .applied = 6,
                             .flushes_by_size = std::array<uint64_t, 33>{7},
                             .heap_operations = 8};
  UpdateCounts sum{1, 2, 3, 4, 5, 6, {7}, 8};
  EXPECT((sum += updates).heap_operations == 16 && updates.unions() == 12);
  const RepairCounts repairs{.one_balls = 1, .two_balls = 2, .rankings = 3, .seconds = 4};
  EXPECT(RepairCounts{1, 2, 3, 4}.seconds == repairs.seconds);
  const ShardStats shard{.vertices = 1, .edges = 2, .stored_sketches = 3, .bytes = 4};
  EXPECT(ShardStats{1, 2, 3, 4}.bytes == shard.bytes);
  const GraphStats stats{.position = {},
                         .vertices = 1,
                         .edges = 2,
                         .pending_red_edges = 3,
                         .edge_counts = edges,
                         .updates = updates,
                         .shards = {shard},
                         .pending_repairs = 4,
                         .repairs = repairs};
  EXPECT(GraphStats{{}, 1, 2, 3, edges, updates, {shard}, 4, repairs}.repairs.seconds ==
         stats.repairs.seconds);
}

// Leaves the graph with kEdges, and with a vertex 7 that has no edges.
void Change(Graph& graph) {
  EXPECT(CheckId(std::string(kMaxIdBytes, 'x')).ok() && !CheckId("").ok());
  EdgeBatch batch;
  batch.Reserve(10);
  for (const auto& [u, v] : kEdges) EXPECT(batch.Add(u, v).ok());
  const EdgeBatch::Id seven = uint64_t{7};
  EXPECT(batch.Add("b", "a").ok() && batch.Add(seven, "7").ok() && !batch.Add("", "a").ok());
  EXPECT(batch.Add("a", "e").ok() && batch.Delete("e", "a").ok() && batch.Delete("a", "d").ok());
  EXPECT(batch.Add("a", "x").ok() && batch.DeleteVertex("x").ok() && batch.DeleteVertex("y").ok());
  EXPECT(batch.size() == 13 && batch.insertions() == 9 && batch.MemoryBytes() > 0);
  EXPECT(graph.Apply(batch).value() == EdgeCounts{7, 1, 1, 1, 1, 1, 1, 1});
  EXPECT(graph.Apply(EdgeBatch(), 2).ok());
  graph.Settle();
  EXPECT(graph.SettleSome() && graph.position().settled && graph.position().sequence == 3);
  EXPECT(graph.Stats().vertices == 7 && graph.Stats().edges == 5);
}

void Query(const Graph& graph) {
  const QueryOptions exact{.mode = Mode::kExact};
  const SizeAnswers sizes = graph.Sizes(Ids{"b", "x"}, exact).value();
  EXPECT(sizes.answers[0] == SizeAnswer{3, 5, 5, 5, true} && !sizes.answers[1]);
  for (const auto& [set, size] :
       {std::pair(Neighbourhood::kB1, 4U), {Neighbourhood::kB2, 5U}, {Neighbourhood::kL2, 1U}}) {
    EXPECT(graph.Sizes(Ids{"b"}, {.mode = Mode::kExact, .set = set})->answers[0]->size == size);
  }
  EXPECT(graph.Sizes(Ids{"b"}, {.mode = Mode::kSketch})->answers[0]->degree == 3);

  const std::vector<Graph::IdPair> pairs = {{"a", "d"}};
  const JaccardAnswer overlap = graph.Jaccards(pairs, exact)->answers[0];
  EXPECT(overlap.jaccard == 2.0 / 6 && overlap.intersection.value == 2);
  EXPECT(overlap.union_size.value == 6 && overlap.containment.value == 0.5);
  const ReachAnswer reach = graph.Reach(Ids{"a", "x", "e"}, exact).value();
  EXPECT(reach.size == 6 && reach.unknown == std::vector<size_t>{1});
  const Ids candidates = {"d", "f"};
  EXPECT(graph.Similar("a", {.n = 1, .candidates = candidates}, exact)->vertices ==
         std::vector<SimilarVertex>{{"f", 1, 1, 1, true}});
  EXPECT(graph.Scores(Ids{"d"}, exact)->answers[0] == ScoreAnswer{2, 2.5, 2.5, 2.5, true});
  EXPECT(graph.Top(2, exact)->vertices == std::vector<RankedVertex>{{"b", 3.5}, {"c", 3.5}});
  EXPECT(std::abs(graph.TopHarmonic(1, exact)->vertices[0].score - 23.0 / 6) < 1e-9);

  // The options may be left out.
  EXPECT(graph.Sizes(candidates).ok() && graph.Jaccards(pairs).ok() &&
         graph.Reach(candidates).ok());
  EXPECT(graph.Similar("a").ok() && graph.Scores(candidates).ok());
  EXPECT(graph.Top(1).ok() && graph.TopHarmonic(1).ok());

  const std::optional<std::vector<uint8_t>> sketch = graph.Sketch("a");
  EXPECT(std::ssize(sketch.value()) == graph.options().registers);
  EXPECT(sketch == graph.Sketch("f") && !graph.Sketch("x"));
}

}  // namespace
}  // namespace twohop

void UseCore() {
  twohop::InitialiseOptions();
  twohop::InitialiseAnswers();
  twohop::InitialiseStats();
  const std::unique_ptr<twohop::Graph> graph = twohop::Graph::Create({.shards = 2}).value();
  twohop::Change(*graph);
  twohop::Query(*graph);
}
