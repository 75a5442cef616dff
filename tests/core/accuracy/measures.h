// How the accuracy tests measure. All vertices share one hash, so their errors go together, and
// only the mean over many seeds says anything.

#pragma once

#include <cmath>
#include <iostream>
#include <string>
#include <vector>

#include <absl/strings/str_format.h>
#include <gtest/gtest.h>

#include "twohop/graph.h"

namespace twohop {

// TWOHOP_ACCURACY_SEEDS asks for more than 30.
inline uint64_t AccuracySeeds() {
  const char* wanted = secure_getenv("TWOHOP_ACCURACY_SEEDS");
  return wanted != nullptr ? std::stoul(wanted) : 30;
}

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
  Mean covered;  // The share of the intervals that hold the truth.
};

// Exact answers to measure against.
struct Truth {
  struct Size {
    std::string id;
    double size;
  };
  struct Pair {
    std::string u;
    std::string v;
    double jaccard;
  };

  std::vector<Size> sizes;
  std::vector<Pair> pairs;
};

// The errors of sizes and similarities.
struct Accuracy {
  void Measure(const Graph& graph, const Truth& truth, Mode mode = Mode::kSketch) {
    for (const auto& [id, exact] : truth.sizes) {
      const std::array<std::string_view, 1> ids = {id};
      const SizeAnswer answer = graph.Sizes(ids, {mode})->answers[0].value();
      size.Add(exact, answer.size, answer.lower, answer.upper);
    }
    for (const auto& [u, v, exact] : truth.pairs) {
      const std::array pairs = {Graph::IdPair(u, v)};
      const JaccardAnswer answer = graph.Jaccards(pairs, {mode})->answers[0];
      jaccard.Add(exact, answer.jaccard, answer.lower, answer.upper);
    }
  }

  void Expect(const char* state, double size_error, double jaccard_error) const {
    std::cout << absl::StrFormat("  %-9s size %.4f (covered %.3f), Jaccard %.3f (covered %.3f)\n",
                                 state, size.relative.value(), size.covered.value(),
                                 jaccard.relative.value(), jaccard.covered.value());
    EXPECT_LE(size.relative.value(), size_error) << state;
    EXPECT_LE(jaccard.relative.value(), jaccard_error) << state;
    EXPECT_GE(size.covered.value(), 0.94) << state;
    EXPECT_GE(jaccard.covered.value(), 0.94) << state;
  }

  Errors size;
  Errors jaccard;
};

}  // namespace twohop
