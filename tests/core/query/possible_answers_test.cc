// No answer may be impossible, given the degrees and the size of the graph, and no two answers may
// contradict each other. The graphs straddle each point at which exact answers give way to
// estimates: 32 entries in sketch mode, 8,192 in auto mode, and hubs of 4,096 neighbours.

#include <gmock/gmock.h>

#include "tests/support/changes.h"
#include "tests/support/shapes.h"

namespace twohop {
namespace {

using Names = std::vector<std::string_view>;

// Checks the answers of one graph, in one mode and for one set, against its model.
class AnswerChecker {
 public:
  AnswerChecker(const Graph& graph, const Model& model, QueryOptions options)
      : graph_(&graph),
        model_(&model),
        options_(std::move(options)),
        vertices_(model.Ids().size()) {}

  void CheckSize(std::string_view id) {
    SCOPED_TRACE(id);
    const SizeAnswer got = Size(id);
    auto [least, most] = model_->BoundsOf(id, options_.set);
    EXPECT_EQ(got.degree, model_->Degree(id));
    EXPECT_TRUE(std::ranges::is_sorted(std::array{least, got.lower, got.size, got.upper, most}))
        << least << " " << got.lower << " " << got.size << " " << got.upper << " " << most;
    EXPECT_TRUE(got.exact || least < most);
    Tally(got.exact, got.lower, got.upper, model_->Ball(id, options_.set).size());
    if (options_.set == Neighbourhood::kB3) {
      EXPECT_GE(got.size, graph_->Sizes(Names{id}, {options_.mode})->answers[0]->size);
    }
    if (options_.set != Neighbourhood::kB2) return;

    const auto score = [&](uint64_t size) {
      return static_cast<double>(got.degree + size - 1) / 2;
    };
    EXPECT_EQ(
        graph_->Scores(Names{id}, options_)->answers[0],
        (ScoreAnswer{got.degree, score(got.size), score(got.lower), score(got.upper), got.exact}));
  }

  void CheckPair(std::string_view u, std::string_view v) {
    SCOPED_TRACE(testing::Message() << u << " and " << v);
    const JaccardAnswer got = Jaccard(u, v);
    const auto a = static_cast<double>(Size(u).size);
    const auto b = static_cast<double>(Size(v).size);
    const Estimate& both = got.intersection;
    const Estimate& either = got.union_size;
    EXPECT_EQ(both.value + either.value, a + b);
    EXPECT_LE(both.value, std::min(a, b));
    EXPECT_EQ(got.jaccard, both.value == 0 ? 0 : both.value / either.value);
    EXPECT_EQ(got.containment.value, both.value == 0 ? 0 : both.value / a);
    EXPECT_EQ(Jaccard(v, u).intersection.value, both.value);

    const auto [least_a, most_a] = model_->BoundsOf(u, options_.set);
    const auto [least_b, most_b] = model_->BoundsOf(v, options_.set);
    ExpectWithin(both, 0, std::min(most_a, most_b));
    ExpectWithin(either, std::max(least_a, least_b), std::min(most_a + most_b, vertices_));
    ExpectWithin({got.jaccard, got.lower, got.upper}, 0, 1);
    ExpectWithin(got.containment, 0, 1);

    const uint64_t shared = model_->Shared(u, v, options_.set);
    Tally(got.exact, static_cast<uint64_t>(both.lower), static_cast<uint64_t>(both.upper), shared);
    if (got.exact) {
      EXPECT_THAT((std::array{got.jaccard, got.lower, got.upper}),
                  testing::Each(model_->Jaccard(u, v, options_.set)));
      EXPECT_EQ(either.lower, either.upper);
      EXPECT_EQ(got.containment.lower, got.containment.upper);
    }
    if (u != v && options_.set != Neighbourhood::kB3) {
      const Names only = {v};
      EXPECT_THAT(graph_->Similar(u, {.candidates = only}, options_)->vertices,
                  testing::ElementsAre(
                      SimilarVertex{std::string(v), got.jaccard, got.lower, got.upper, got.exact}));
    }
    if (!HasEstimatedReach()) return;
    EXPECT_EQ(graph_->Reach(Names{u, v}, options_)->size, either.value);
  }

  void CheckReach(const Names& seeds) {
    if (!HasEstimatedReach()) return;
    const ReachAnswer got = *graph_->Reach(seeds, options_);
    std::set<uint32_t> reached;
    std::array<uint64_t, 2> largest{};  // Of the least possible sizes, and of the given ones.
    std::array<uint64_t, 2> sum{};      // Of the most possible sizes, and of the given ones.
    for (const std::string_view id : seeds) {
      const auto [least, most] = model_->BoundsOf(id, options_.set);
      largest = {std::max(largest[0], least), std::max(largest[1], Size(id).size)};
      sum = {sum[0] + most, sum[1] + Size(id).size};
      for (const uint32_t member : model_->Ball(id, options_.set)) reached.insert(member);
    }
    EXPECT_TRUE(std::ranges::is_sorted(
        std::array{largest[0], got.lower, got.size, got.upper, std::min(sum[0], vertices_)}));
    EXPECT_GE(got.size, largest[1]);
    EXPECT_LE(got.size, sum[1]);
    Tally(got.exact, got.lower, got.upper, reached.size());
  }

  // Each ranked vertex has its own score, and none of `others` beats the last unless it says so.
  void CheckTop(const Names& others) {
    const Ranking top = *graph_->Top(10, options_);
    ASSERT_EQ(top.vertices.size(), std::min<size_t>(10, vertices_));
    bool exact = true;
    for (const RankedVertex& vertex : top.vertices) {
      const ScoreAnswer own = *graph_->Scores(Names{vertex.id}, options_)->answers[0];
      EXPECT_EQ(vertex.score, own.score) << vertex.id;
      exact = exact && own.exact;
    }
    EXPECT_EQ(top.exact, exact);
    if (top.candidates_cut_off || !top.position.settled) return;
    for (const std::string_view id : others) {
      if (std::ranges::count(top.vertices, id, &RankedVertex::id) > 0) continue;
      EXPECT_LE(graph_->Scores(Names{id}, options_)->answers[0]->score, top.vertices.back().score);
    }
  }

  int exact_answers = 0;
  int estimates = 0;
  int misses = 0;  // Estimates whose interval does not hold the truth.

 private:
  bool HasEstimatedReach() const {
    return options_.set != Neighbourhood::kL2 && options_.set != Neighbourhood::kN1;
  }
  SizeAnswer Size(std::string_view id) const {
    return *graph_->Sizes(Names{id}, options_)->answers[0];
  }
  JaccardAnswer Jaccard(std::string_view u, std::string_view v) const {
    return graph_->Jaccards(std::array{Graph::IdPair(u, v)}, options_)->answers[0];
  }
  static void ExpectWithin(const Estimate& got, uint64_t least, uint64_t most) {
    EXPECT_TRUE(std::ranges::is_sorted(std::array{static_cast<double>(least), got.lower, got.value,
                                                  got.upper, static_cast<double>(most)}))
        << least << " " << got.lower << " " << got.value << " " << got.upper << " " << most;
  }
  void Tally(bool exact, uint64_t lower, uint64_t upper, uint64_t truth) {
    ++(exact ? exact_answers : estimates);
    misses += truth < lower || truth > upper ? 1 : 0;
    EXPECT_TRUE(!exact || (lower == truth && upper == truth))
        << lower << " " << upper << " " << truth;
  }

  const Graph* graph_;
  const Model* model_;
  QueryOptions options_;
  uint64_t vertices_;
};

TextEdges RandomShape(uint64_t shape, const char* prefix, std::mt19937_64& random) {
  const auto size = [&](std::initializer_list<int> sizes) { return OneOf(sizes, random); };
  if (shape == 0) {
    const int hubs = size({1, 3});
    return Stars(hubs, size({2, 31, 33, 63, 65, 4096, 4200, 8300}), prefix);
  }
  if (shape == 1) return Clique(size({3, 6, 7, 40, 90, 95, 150}), prefix);
  const uint64_t seed = random();
  if (shape == 2) {
    const int users = size({4, 60, 3000});
    return TwoSided(users, size({5, 100}), seed, prefix);
  }
  const int vertices = size({300, 1500, 6000});
  return shape == 3 ? MessyStream(vertices, size({100, 16'000}), seed) : TextEdges();
}

// One or two shapes, which may share vertices, in random order and with some of it deleted again.
Changes RandomShapes(uint64_t seed, std::mt19937_64& random) {
  TextEdges edges;
  for (const char* prefix : {"a", random() % 2 == 0 ? "a" : "b"}) {
    const uint64_t shape = edges.empty() ? seed / 2 % 4 : random() % 5;
    const TextEdges part = RandomShape(shape, prefix, random);
    edges.insert(edges.end(), part.begin(), part.end());
  }
  std::ranges::shuffle(edges, random);
  Changes changes;
  for (const auto& [u, v] : edges) changes.push_back({Change::kInsert, u, v});
  for (auto i = OneOf<size_t>({0, 0, edges.size() / 50, edges.size() / 5}, random); i > 0; --i) {
    const auto& [u, v] = edges[random() % edges.size()];
    changes.push_back(i % 500 == 7 ? Change{Change::kDeleteVertex, v}
                                   : Change{Change::kDelete, u, v});
  }
  return changes;
}

// The three vertices with the most neighbours, and five at random.
Names SampleOf(const Model& model, std::mt19937_64& random) {
  Names ids = model.Ids();
  std::ranges::shuffle(ids, random);
  const auto hubs = ids.begin() + std::min<ptrdiff_t>(3, std::ssize(ids));
  Names rest(hubs, ids.begin() + std::min<ptrdiff_t>(8, std::ssize(ids)));
  std::ranges::partial_sort(ids, hubs, std::greater(), [&](auto id) { return model.Degree(id); });
  for (const std::string_view hub : std::span(ids.begin(), hubs)) {
    if (std::ranges::count(rest, hub) == 0) rest.push_back(hub);
  }
  return rest;
}

// TWOHOP_ANSWER_SEEDS asks for a longer search.
TEST(Answers, AreNeverImpossibleOrContradictory) {
  const char* wanted = secure_getenv("TWOHOP_ANSWER_SEEDS");
  int exact_answers = 0;
  int estimates = 0;
  int misses = 0;
  for (uint64_t seed = 0; seed < (wanted != nullptr ? std::stoul(wanted) : 32); ++seed) {
    std::mt19937_64 random(seed);
    const GraphOptions options{.directed = seed % 2 == 1,
                               .phi = OneOf({0.25, 1.0}, random),
                               .registers = OneOf({64, 256, 1024}, random),
                               .seed = seed,
                               .shards = OneOf({1, 3}, random),
                               .top_capacity = OneOf({10, 200}, random)};
    const Changes changes = RandomShapes(seed, random);
    const Model model = Survivors(options.directed, changes).AsModel();
    const Names sample = SampleOf(model, random);
    const auto graph = NewGraph(options);
    Load(*graph, changes, 300);

    for (const bool settled : {false, true}) {
      if (settled) graph->Settle();
      for (const Mode mode : {Mode::kSketch, Mode::kAuto}) {
        for (const auto set : {Neighbourhood::kB2, Neighbourhood::kB1, Neighbourhood::kL2,
                               Neighbourhood::kN1, Neighbourhood::kB3}) {
          SCOPED_TRACE(testing::Message()
                       << "seed " << seed << ", settled " << settled << ", mode "
                       << static_cast<int>(mode) << ", set " << static_cast<int>(set));
          AnswerChecker checker(*graph, model, {.mode = mode, .set = set});
          for (size_t i = 0; i < sample.size(); ++i) {
            checker.CheckSize(sample[i]);
            checker.CheckPair(sample[i], sample[(i + 1) % sample.size()]);
            checker.CheckPair(sample[i], sample[random() % sample.size()]);
          }
          checker.CheckReach(sample);
          if (set == Neighbourhood::kB2) checker.CheckTop(sample);
          ASSERT_FALSE(HasFailure());
          exact_answers += checker.exact_answers;
          estimates += checker.estimates;
          misses += checker.misses;
        }
      }
    }
  }
  std::cout << exact_answers << " exact answers, and " << estimates << " estimates, of which "
            << misses << " missed\n";
  EXPECT_GT(estimates, exact_answers / 20);
  EXPECT_LE(misses, estimates * 6 / 100);
}

}  // namespace
}  // namespace twohop
