// A graph that is split into partitions, against the same graph in one piece.

#include "tests/support/split_graph.h"

#include <gmock/gmock.h>

#include "core/snapshot/edge_cursor.h"
#include "tests/support/shapes.h"
#include "tests/support/status_matchers.h"
#include "tests/support/window_model.h"

namespace twohop {
namespace {

using IdList = std::vector<std::string_view>;

struct WholeAndSplit {
  WholeAndSplit(const GraphOptions& options, int count)
      : whole(NewGraph(options)), split(options, count) {}

  // The partitions' counts must add up to the whole graph's, batch by batch.
  void Load(std::span<const Change> changes, size_t batch_size = 1000, uint64_t backlog = 0) {
    for (size_t i = 0; i < changes.size(); i += batch_size) {
      const EdgeBatch batch = BatchOf(changes.subspan(i, std::min(batch_size, changes.size() - i)));
      const BatchHeader header{.backlog = backlog};
      EXPECT_EQ(split.Apply(batch, header), whole->Apply(batch, header).value())
          << "at change " << i;
    }
    whole->Settle();
    split.Settle();
  }

  // The best few vertices, a spread of the others, and one that is not there.
  IdList SomeIds(size_t others) {
    names = {"nobody"};
    const Ranking top = whole->Top(std::min(8, whole->options().top_capacity)).value();
    for (const RankedVertex& vertex : top.vertices) names.push_back(vertex.id);
    const EdgeCursor::Page edges = EdgeCursor(*whole).Next(SIZE_MAX);
    for (size_t i = 0; i < others; ++i) {
      const auto& [u, v] = edges[i * edges.size() / others];
      names.push_back(i % 2 == 0 ? u : v);
    }
    std::ranges::rotate(names, names.begin() + 1);
    return {names.begin(), names.end()};
  }

  // Compares ask(graph) on the whole graph with that on each of the partitions in turn.
  void ExpectAlike(const auto& ask) {
    EXPECT_EQ(ask(*split.parts[++asked % split.parts.size()]), ask(*whole));
  }

  std::unique_ptr<Graph> whole;
  SplitGraph split;
  std::vector<std::string> names;
  size_t asked = 0;
};

// Only sizes and lists take `among`.
QueryOptions OfAnyId(QueryOptions options) {
  options.among.clear();
  return options;
}

void ExpectEstimatesAlike(WholeAndSplit& both, const IdList& ids, const QueryOptions& options) {
  std::vector<Graph::IdPair> pairs;
  pairs.reserve(2 * ids.size());
  for (size_t i = 0; i < 2 * ids.size(); ++i)
    pairs.emplace_back(ids[i / 2], ids[(i % 2 == 0 ? i / 2 + 1 : i * 7) % ids.size()]);
  both.ExpectAlike([&](const Graph& graph) {
    const SizeAnswers sizes = graph.Sizes(ids, options).value();
    return std::tuple(sizes.answers, sizes.position.settled, sizes.position.sequence);
  });
  both.ExpectAlike(
      [&](const Graph& graph) { return graph.Jaccards(pairs, OfAnyId(options))->answers; });
  for (const size_t seeds : {1, 2, 5, 40}) {
    if (options.set == Neighbourhood::kL2) break;
    if (options.set == Neighbourhood::kN1 && options.mode == Mode::kSketch) break;
    both.ExpectAlike([&](const Graph& graph) {
      const auto some = std::span(ids).last(std::min(seeds + 1, ids.size()));
      const ReachAnswer reach = graph.Reach(some, OfAnyId(options)).value();
      return std::tuple(reach.size, reach.lower, reach.upper, reach.exact, reach.unknown);
    });
  }
}

void ExpectListsAlike(WholeAndSplit& both, const IdList& ids, const QueryOptions& options) {
  const auto as_tuple = [](const Members& list) {
    return std::tuple(list.members, list.total, list.more, list.unknown);
  };
  for (const size_t i : {size_t{0}, ids.size() / 2, ids.size() - 1}) {
    both.ExpectAlike([&](const Graph& graph) {
      return as_tuple(graph.Neighbours(ids[i], {.limit = 50}, options).value());
    });
    if (options.set == Neighbourhood::kB3) continue;
    both.ExpectAlike([&](const Graph& graph) {
      return as_tuple(graph.Common(ids[1], ids[i], {}, options).value());
    });
    both.ExpectAlike([&](const Graph& graph) {
      const SimilarAnswer similar = graph.Similar(ids[i], {}, options).value();
      return std::tuple(similar.known, similar.vertices, similar.candidates, similar.sampled,
                        similar.why_empty);
    });
  }
}

void ExpectEveryQueryAlike(WholeAndSplit& both) {
  using enum Neighbourhood;
  const IdList ids = both.SomeIds(60);
  std::vector<QueryOptions> variants = {{Mode::kSketch}, {Mode::kAuto}, {Mode::kExact}};
  if (both.whole->options().directed) {
    const bool out = both.whole->options().sketch_direction == Direction::kOut;
    variants.push_back({.direction = out ? Direction::kIn : Direction::kOut});
  }
  variants.push_back({.max_degree = 20, .among = {"1"}});
  for (QueryOptions options : variants) {
    SCOPED_TRACE(testing::Message()
                 << "mode " << static_cast<int>(options.mode) << ", against "
                 << options.direction.has_value() << ", among " << options.among.size());
    both.ExpectAlike(
        [&](const Graph& graph) { return graph.Scores(ids, OfAnyId(options))->answers; });
    for (const auto method : {RecommendMethod::kAuto, RecommendMethod::kJaccard}) {
      if (options.mode != Mode::kAuto) break;
      // Only a complete walk is the same everywhere, so the budget is ample.
      const RecommendOptions recommend{.method = method, .budget = 1 << 30};
      both.ExpectAlike([&](const Graph& graph) {
        return graph.Recommend(std::span(ids).subspan(6, 8), recommend, options)->answers;
      });
    }
    if (!options.max_degree) {
      both.ExpectAlike([&](const Graph& graph) { return graph.Top(10, options)->vertices; });
      if (options.mode == Mode::kAuto)
        both.ExpectAlike(
            [&](const Graph& graph) { return graph.TopHarmonic(3, options)->vertices; });
    }
    for (const Neighbourhood set : {kN1, kB1, kB2, kL2, kB3}) {
      SCOPED_TRACE(testing::Message() << "set " << static_cast<int>(set));
      options.set = set;
      ExpectEstimatesAlike(both, ids, options);
      ExpectListsAlike(both, ids, options);
    }
  }
  for (const std::string_view text : {ids[0], ids[1].substr(0, 1), std::string_view("NoBody")}) {
    both.ExpectAlike([&](const Graph& graph) {
      const FindAnswer found = graph.Find(text).value();
      return std::tuple(found.members, found.total, found.stopped_early);
    });
  }
  for (const std::string_view id : ids)
    both.ExpectAlike([&](const Graph& graph) { return graph.Sketch(id); });
  both.ExpectAlike([&](const Graph& graph) {
    const Totals totals = TotalsOf(graph, Settling::kNone, {}).value();
    return std::tuple(totals.vertices, totals.edges, totals.position.settled);
  });
}

// Every edge, and every vertex that has none, comes from exactly one partition.
void ExpectExportsAlike(const WholeAndSplit& both) {
  const auto add = [](const Graph& graph, std::vector<std::pair<TextEdge, int64_t>>& rows) {
    EdgeCursor cursor(graph);
    EdgeCursor::Page page = cursor.Next(SIZE_MAX);
    for (size_t i = 0; i < page.size(); ++i) {
      if (!graph.options().directed && page[i].first > page[i].second)
        std::swap(page[i].first, page[i].second);
      rows.emplace_back(page[i], cursor.times().empty() ? 0 : cursor.times()[i]);
    }
    std::ranges::sort(rows);
  };
  std::vector<std::pair<TextEdge, int64_t>> expected;
  std::vector<std::pair<TextEdge, int64_t>> joined;
  add(*both.whole, expected);
  for (const auto& part : both.split.parts) add(*part, joined);
  EXPECT_EQ(joined, expected);
}

TEST(SplitGraphs, AnswerEveryQueryAsOneGraphDoes) {
  const GraphOptions options{.registers = 128, .shards = 2, .top_capacity = 100};
  for (const int count : {3, 4, 7}) {
    SCOPED_TRACE(count);
    GraphOptions chosen = options;
    chosen.directed = count != 3;
    chosen.sketch_direction = count == 7 ? Direction::kIn : Direction::kOut;
    WholeAndSplit both(chosen, count);
    // The first two graphs are too large to be ranked by a scan.
    const Changes stream = MessyChanges(count == 7 ? 800 : 4000, count == 7 ? 12'000 : 90'000, 3);
    both.Load(std::span(stream).first(5000), 5000, kInBulk);
    both.Load(std::span(stream).subspan(5000));
    const GraphStats stats = both.whole->Stats();
    ASSERT_EQ(stats.vertices + 2 * stats.edges > 32'768, count != 7) << stats.edges;
    ExpectEveryQueryAlike(both);
    ExpectExportsAlike(both);
  }
}

TEST(SplitGraphs, MoveAnEventClockAlikeForEdgesThatTheyDoNotKeep) {
  for (const bool directed : {false, true}) {
    WholeAndSplit both({.directed = directed, .registers = 64, .top_capacity = 50}, 4);
    const BatchHeader start{.window = Window{250, 7, Window::Clock::kEvent}};
    both.split.Apply({}, start);
    ASSERT_OK(both.whole->Apply({}, start));
    Changes stream = MessyChanges(400, 9000, 1);
    AddMessyTimes(stream, 1000, 750, 1);
    // A vertex that goes with another's edge may count as deleted or as missing if both are deleted
    // in one round, so each change is a batch of its own.
    both.Load(stream, 1);
    EXPECT_GT(both.whole->Stats().edge_counts.late, 0);
    ExpectEveryQueryAlike(both);
    ExpectExportsAlike(both);

    both.Load(Changes{{Change::kInsert, "a", "b", 5000}, {Change::kInsert, "c", "d", 5000}}, 1);
    for (const auto& part : both.split.parts)
      EXPECT_EQ(part->Stats().window, both.whole->Stats().window);
    EXPECT_EQ(TotalsOf(*both.split.parts[0], Settling::kNone, {})->edges, 2);
  }
}

TEST(SplitGraphs, RefuseToAnswerIfTheirHorizonsDifferAfterTheSameChanges) {
  SplitGraph split({}, 2);
  const auto set_window = [](Graph& part, uint32_t seconds) {
    ASSERT_OK(part.Apply({}, {.window = Window{seconds, 1, Window::Clock::kEvent}}, /*steps=*/0));
  };
  for (const auto& part : split.parts) set_window(*part, 100);
  split.Apply(BatchOf(Changes{{Change::kInsert, "a", "b", 1000}}));
  set_window(*split.parts[0], 500);
  split.Apply(BatchOf(Changes{{Change::kInsert, "b", "c", 1200}}));
  set_window(*split.parts[1], 500);
  split.Settle();
  EXPECT_TRUE(Fails(split.parts[0]->Sizes(IdList{"b"}), absl::StatusCode::kFailedPrecondition,
                    "different horizons"));
}

TEST(SplitGraphs, CountAboutEqualSharesOfTheEdges) {
  SplitGraph split({}, 4);
  const EdgeBatch ring = BatchOf(Ring(20'000));
  for (const auto& part : split.parts)
    EXPECT_NEAR(static_cast<double>(part->Apply(ring)->inserted), 5000, 300);
}

TEST(SplitGraphs, CountADeletionOfAllAndKeepTheirCountsThroughSnapshotsAndCompaction) {
  WholeAndSplit both({.shards = 3}, 4);
  Changes stream = MessyChanges(3000, 20'000, 2);
  for (int i = 0; i < 2500; ++i) stream.push_back({Change::kDeleteVertex, std::to_string(i)});
  both.Load(stream);
  ExpectExportsAlike(both);
  for (auto& part : both.split.parts) {
    part = CopyThroughSnapshot(*part, part->options());
    SetPeers(*part, both.split);
  }
  ExpectExportsAlike(both);
  ExpectEstimatesAlike(both, both.SomeIds(50), {});
  EdgeBatch all;
  ASSERT_OK(all.DeleteAll());
  EXPECT_EQ(both.split.Apply(all), both.whole->Apply(all).value());
}

// Hubs on either side of each size at which the bounds are found in another way.
TEST(SplitGraphs, BoundLargeHubsAndStarsAsOneGraphDoes) {
  for (const bool directed : {false, true}) {
    WholeAndSplit both({.directed = directed, .registers = 64, .top_capacity = 10}, 3);
    for (const int leaves : {4000, 5000, 20'000, 70'000}) {
      const std::string name = "s" + std::to_string(leaves);
      both.Load(InsertionsOf(Stars(1, leaves, name)), 100'000, kInBulk);
      both.Load(Changes{{Change::kInsert, name + "0", name + "1"},
                        {Change::kInsert, name + "1", "far" + name},
                        {Change::kInsert, "fan", name + "hub0"}});
    }
    const IdList ids = {"s4000hub0", "s5000hub0", "s20000hub0", "s70000hub0", "fan",
                        "s50000",    "s200001",   "s700000",    "s700009"};
    for (int linked = 0; linked < 2; ++linked) {
      for (const Mode mode : {Mode::kSketch, Mode::kAuto}) {
        ExpectEstimatesAlike(both, ids, {mode});
        ExpectEstimatesAlike(both, ids, {.mode = mode, .set = Neighbourhood::kL2});
      }
      both.Load(Changes{{Change::kInsert, "s5000hub0", "s70000hub0"},
                        {Change::kInsert, "s20000hub0", "s5000hub0"}});
    }
  }
}

TEST(SplitGraphs, MergeAWholeBatchsSketchesInOneRoundAndCountSmallBallsInASecond) {
  WholeAndSplit both({}, 4);
  both.Load(MessyChanges(3000, 30'000, 1));
  const Graph& part = *both.split.parts[1];
  const IdList ids = both.SomeIds(1000);
  const auto rounds_for = [&](const IdList& some) {
    both.split.rounds = 0;
    EXPECT_EQ(part.Sizes(some, {Mode::kSketch})->answers,
              both.whole->Sizes(some, {Mode::kSketch})->answers);
    return both.split.rounds.load();
  };
  EXPECT_EQ(rounds_for({ids.begin(), ids.begin() + 8}), 1);
  EXPECT_EQ(rounds_for(ids), 2);
  both.split.question_bytes = 100;
  EXPECT_GT(rounds_for(ids), 100);
}

TEST(SplitGraphs, FetchNoMoreOfAHubThanAWalksBudgetOrTheLimitOnExactWorkAllows) {
  WholeAndSplit both({}, 4);
  both.Load(InsertionsOf(Stars(1, 100'000)), 100'000, kInBulk);
  const Graph& part = *both.split.parts[0];
  const IdList ids = {"7", "hub0"};
  const RecommendAnswers walks = part.Recommend(ids, {.budget = 900}).value();
  EXPECT_FALSE(walks.answers[0].complete);
  const SimilarAnswer similar = part.Similar("7", {.max_candidates = 20}).value();
  EXPECT_TRUE(similar.sampled);
  EXPECT_EQ(similar.vertices.size(), 10);
  EXPECT_TRUE(Fails(part.Sizes(ids, {.mode = Mode::kExact, .max_exact_work = 50'000}),
                    absl::StatusCode::kResourceExhausted, "more than 50000 adjacency entries"));
  EXPECT_LT(both.split.reply_bytes, 100'000);
  // Running a search again does not count twice.
  EXPECT_OK(part.Sizes(ids, {.mode = Mode::kExact, .max_exact_work = 300'001}));
  EXPECT_FALSE(part.Sizes(ids, {.mode = Mode::kExact, .max_exact_work = 300'000}).ok());
}

TEST(SplitGraphs, SayWhetherTheirRankingIsProven) {
  WholeAndSplit both({.top_capacity = 20}, 4);
  both.Load(InsertionsOf(Ring(20'000)), 20'000);
  both.Load(InsertionsOf(Clique(30, "c")));
  const Ranking clear = both.split.parts[0]->Top(1).value();
  both.Load(InsertionsOf(Stars(1, 500, "s")));
  const Ranking star = both.split.parts[0]->Top(1).value();
  EXPECT_TRUE(clear.candidates_cut_off);
  EXPECT_THAT(star.vertices, testing::ElementsAre(RankedVertex{"shub0", 500}));

  WholeAndSplit roomy({.top_capacity = 100}, 4);
  roomy.Load(InsertionsOf(Ring(20'000)), 20'000);
  roomy.Load(InsertionsOf(Clique(30, "c")));
  EXPECT_FALSE(roomy.split.parts[0]->Top(30)->candidates_cut_off);
  EXPECT_TRUE(roomy.split.parts[0]->Top(31)->candidates_cut_off);
}

TEST(SplitGraphs, FailWholeIfAPartitionOrTheMemoryFailsInAnyRound) {
  WholeAndSplit both({}, 3);
  both.Load(MessyChanges(500, 5000, 1));
  const IdList ids = both.SomeIds(5);
  const Graph& part = *both.split.parts[0];
  ASSERT_OK(part.Recommend(ids));
  for (int failing = both.split.rounds; failing > 0; --failing) {
    both.split.rounds = 0;
    both.split.before_round = [&] {
      return both.split.rounds == failing ? absl::UnavailableError("gone") : absl::OkStatus();
    };
    EXPECT_TRUE(Fails(part.Recommend(ids), absl::StatusCode::kUnavailable, "gone"));
  }
  both.split.before_round = nullptr;
  const auto full = [](uint64_t /*bytes*/) { return absl::ResourceExhaustedError("full"); };
  EXPECT_TRUE(Fails(part.Sizes(ids, {.reserve_memory = full}), absl::StatusCode::kResourceExhausted,
                    "full"));
}

TEST(SplitGraphs, GivePossibleAnswersThatAreNotCalledSettledWhileTheyChangeBetweenRounds) {
  for (const bool directed : {false, true}) {
    WholeAndSplit both({.directed = directed, .registers = 64}, 3);
    const Changes stream = MessyChanges(150, 5000, 4);
    both.Load(std::span(stream).first(2000));
    const IdList ids = both.SomeIds(20);
    // The partitions take turns, so they are never at one place.
    std::array<size_t, 3> next = {2000, 2000, 2000};
    both.split.before_round = [&] {
      const size_t i = both.split.rounds % 3;
      Load(*both.split.parts[i], std::span(stream).subspan(next[i] % (stream.size() - 200), 200));
      next[i] += 200;
      return absl::OkStatus();
    };
    const Graph& part = *both.split.parts[0];
    for (int i = 0; i < 30; ++i) {
      const QueryOptions options{.mode = static_cast<Mode>(i % 3),
                                 .set = static_cast<Neighbourhood>(i % 5)};
      const SizeAnswers sizes = part.Sizes(ids, options).value();
      EXPECT_FALSE(sizes.position.settled);
      for (const std::optional<SizeAnswer>& size : sizes.answers)
        EXPECT_TRUE(!size ||
                    (size->lower <= size->size && size->size <= size->upper && size->upper < 400));
      const std::array<Graph::IdPair, 2> pairs = {{{ids[0], ids[i % 20]}, {ids[i % 20], ids[12]}}};
      const JaccardAnswers jaccards = part.Jaccards(pairs, options).value();
      for (const JaccardAnswer& pair : jaccards.answers)
        EXPECT_TRUE(pair.jaccard >= 0 && pair.jaccard <= 1 && pair.union_size.upper < 800);
      EXPECT_OK(part.Recommend(std::span(ids).first(2), {.budget = 300}));
      EXPECT_OK(part.Similar(ids[i % 20], {.max_candidates = 30}));
      EXPECT_OK(part.Top(5, options));
    }
  }
}

TEST(SplitGraphs, RefuseQuestionsThatAreCutShortAndRepliesToo) {
  WholeAndSplit both({}, 2);
  both.Load(MessyChanges(100, 1000, 1));
  std::string question;
  PutProjection({}, question);
  const size_t with_no_question = question.size();
  PutTopic(Topic::kOut, Key::Of("vertex é0"), question);
  Put<uint32_t>(5, question);
  EXPECT_OK(AnswerPeer(*both.split.parts[0], question, {}));
  for (size_t size = 1; size < question.size(); ++size) {
    if (size == with_no_question) continue;
    EXPECT_TRUE(Fails(AnswerPeer(*both.split.parts[0], question.substr(0, size), {}),
                      absl::StatusCode::kInvalidArgument, "malformed"));
  }

  struct Cutting : SplitGraph {
    using SplitGraph::SplitGraph;
    absl::StatusOr<Messages> Ask(Messages questions, std::span<const uint64_t> expected_bytes,
                                 Settling settling, const QueryOptions& options) override {
      Messages facts = SplitGraph::Ask(questions, expected_bytes, settling, options).value();
      facts[1]->pop_back();
      return facts;
    }
  } cutting({}, 2);
  cutting.Apply(BatchOf(Clique(40)));
  EXPECT_TRUE(
      Fails(cutting.parts[0]->Sizes(IdList{"1"}), absl::StatusCode::kInternal, "malformed"));
}

}  // namespace
}  // namespace twohop
