// The sketches against exact answers on public graphs. All vertices share one hash, so their errors
// go together, and only the mean over many seeds says anything.

#include <cmath>
#include <iostream>

#include <absl/strings/str_format.h>
#include <gtest/gtest.h>

#include "client/reader/edge_reader.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/public_data.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

constexpr int kAccuracySeeds = 30;

using Rows = std::vector<std::vector<std::string>>;

class BatchingSink : public EdgeSink {
 public:
  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    if (batches.empty() || batches.back().size() == 16'384) batches.emplace_back();
    return batches.back().Add(source, target);
  }
  absl::Status OnWait() override { return absl::OkStatus(); }
  void OnNotice(std::string_view /*notice*/) override {}
  void OnProgress(uint64_t /*done*/, uint64_t /*total*/) override {}

  std::vector<EdgeBatch> batches;
};

class Mean {
 public:
  void Add(double value) {
    sum_ += value;
    ++count_;
  }
  double value() const { return sum_ / count_; }

 private:
  double sum_ = 0;
  double count_ = 0;
};

struct Errors {
  template <typename T>
  void Add(double truth, T estimate, T lower, T upper) {
    relative.Add(std::abs(static_cast<double>(estimate) / truth - 1));
    covered.Add(static_cast<double>(lower) <= truth && truth <= static_cast<double>(upper) ? 1 : 0);
  }

  Mean relative;
  Mean covered;
};

struct Accuracy {
  void Measure(const Graph& graph, const Rows& sizes, const Rows& jaccards) {
    std::vector<std::string_view> ids;
    std::vector<Graph::IdPair> pairs;
    for (const auto& row : sizes) ids.emplace_back(row[0]);
    for (const auto& row : jaccards) pairs.emplace_back(row[0], row[1]);
    const SizeAnswers size_answers = *graph.Sizes(ids, {.mode = Mode::kSketch});
    const JaccardAnswers jaccard_answers = *graph.Jaccards(pairs, {.mode = Mode::kSketch});
    for (size_t i = 0; i < ids.size(); ++i) {
      const SizeAnswer& answer = size_answers.answers[i].value();
      size.Add(std::stod(sizes[i][2]), answer.size, answer.lower, answer.upper);
    }
    for (size_t i = 0; i < pairs.size(); ++i) {
      const JaccardAnswer& answer = jaccard_answers.answers[i];
      jaccard.Add(std::stod(jaccards[i][2]), answer.jaccard, answer.lower, answer.upper);
    }
  }

  void Expect(const char* state, double size_error, double jaccard_error) const {
    std::cout << absl::StrFormat("  %-9s size %.3f (covered %.3f), Jaccard %.3f (covered %.3f)\n",
                                 state, size.relative.value(), size.covered.value(),
                                 jaccard.relative.value(), jaccard.covered.value());
    EXPECT_LE(size.relative.value(), size_error) << state;
    EXPECT_LE(jaccard.relative.value(), jaccard_error) << state;
    EXPECT_GE(size.covered.value(), 0.9) << state;
    EXPECT_GE(jaccard.covered.value(), 0.9) << state;
  }

  Errors size;
  Errors jaccard;
};

void AddRecall(const Ranking& ranking, const Rows& truth, Mean& recall) {
  for (const auto& row : truth) {
    recall.Add(
        static_cast<double>(std::ranges::count(ranking.vertices, row[0], &RankedVertex::id)));
  }
}

TEST(Accuracy, OnPublicGraphsMeetsItsTargets) {
  if (!PublicDataDir()) GTEST_SKIP() << "TWOHOP_TEST_DATA is not set";
  for (const PublicGraph& data : std::span(PublicGraphs()).first(3)) {
    SCOPED_TRACE(data.name);
    BatchingSink file;
    ASSERT_OK(ReadEdges(data.Path(), {}, file));
    const Rows sizes = data.Exact("sizes");
    const Rows jaccards = data.Exact("jaccard");
    const Rows top = data.Exact("top");

    Accuracy lazy;
    Accuracy settled;
    Mean by_sketch;
    Mean rescored;
    for (uint64_t seed = 0; seed < kAccuracySeeds; ++seed) {
      const auto graph = NewGraph({.directed = data.directed, .seed = seed});
      for (const EdgeBatch& batch : file.batches) ASSERT_OK(graph->Apply(batch));
      lazy.Measure(*graph, sizes, jaccards);
      graph->Settle();
      settled.Measure(*graph, sizes, jaccards);
      AddRecall(*graph->Top(100), top, by_sketch);
      AddRecall(*graph->Top(100, {.mode = Mode::kExact}), top, rescored);
    }
    std::cout << absl::StrFormat("%s: top-100 recall %.3f by sketch, %.3f rescored\n", data.name,
                                 by_sketch.value(), rescored.value());
    lazy.Expect("unsettled", 0.085, 0.10);
    settled.Expect("settled", 0.065, 0.09);
    EXPECT_GE(by_sketch.value(), 0.87);
    EXPECT_GE(rescored.value(), 0.99);
  }
}

}  // namespace
}  // namespace twohop
