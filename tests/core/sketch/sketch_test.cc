#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "core/sketch/anchored_estimator.h"
#include "core/sketch/jaccard_estimator.h"
#include "core/sketch/registers.h"
#include "core/sketch/size_estimator.h"
#include "core/store/key.h"

namespace twohop {
namespace {

std::vector<uint8_t> SketchOfRange(uint64_t first, uint64_t count, uint64_t seed, int registers) {
  std::vector<uint8_t> sketch(registers);
  for (uint64_t i = 0; i < count; ++i) AddHash(sketch, HashVertex(first + i, seed, registers));
  return sketch;
}

TEST(VertexHash, ValuesFollowTheGeometricLaw) {
  constexpr int kHashes = 400'000;
  std::array<int, 256> above{};
  for (uint64_t word = 0; word < kHashes; ++word) {
    for (int r = 0; std::cmp_less(r, HashVertex(word, 1, 256).value); ++r) ++above[r];
  }
  for (int r = 0; r < 64; ++r) {
    const double expected = kHashes * std::pow(kBase, -r);
    EXPECT_NEAR(above[r], expected, 5 * std::sqrt(expected)) << r;
  }
}

std::vector<uint8_t> Above(std::vector<uint8_t> a, const std::vector<uint8_t>& b) {
  for (size_t i = 0; i < a.size(); ++i) a[i] = a[i] > b[i] ? a[i] : 0;
  return a;
}

TEST(Registers, EverySimdTargetAgreesWithPlainLoops) {
  std::mt19937_64 random(1);
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    ASSERT_STREQ(SimdTarget(), hwy::TargetName(target));
    for (int trial = 0; trial < 140; ++trial) {
      std::vector<uint8_t> a(64 << (trial % 7));
      std::vector<uint8_t> b(a.size());
      const uint64_t range = std::array{2, 3, 20, 256}[trial % 4];
      const uint64_t least = range < 256 ? trial % 3 : 0;
      Comparison comparison;
      std::vector<uint8_t> both;
      RegisterSum register_sum(a.size(), 0);
      for (size_t i = 0; i < a.size(); ++i) {
        a[i] = static_cast<uint8_t>(least + random() % range);
        b[i] = static_cast<uint8_t>(least + random() % range);
        comparison.a_larger += a[i] > b[i] ? 1 : 0;
        comparison.b_larger += a[i] < b[i] ? 1 : 0;
        comparison.both_empty += a[i] + b[i] == 0 ? 1 : 0;
        both.push_back(std::max(a[i], b[i]));
        if (a[i] > 0) register_sum.Change(0, a[i]);
      }
      EXPECT_EQ(Compare(a, b), comparison);
      EXPECT_EQ(RegisterSumOf(a), register_sum);
      EXPECT_EQ(MinRegisterOf(a), std::ranges::min(a));
      EXPECT_EQ(SumAroundAnchor(a, b).above, RegisterSumOf(Above(a, b)));
      EXPECT_EQ(SumAroundAnchor(a, b).all, RegisterSumOf(both));
      EXPECT_TRUE(Unite(a, b));
      EXPECT_EQ(a, both);
      EXPECT_FALSE(Unite(a, b));
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(SizeEstimator, IsUnbiasedAndCoveredFromOneToAMillion) {
  for (const int registers : {64, 256, 4096}) {
    const SizeEstimator estimator(registers);
    const double error = 1 / std::sqrt(registers);
    for (const uint64_t n : {1, 2, 5, 20, 100, 500, 2'000, 20'000, 1'000'000}) {
      const int seeds = n > 20'000 ? 8 : 200;
      double bias = 0;
      int covered = 0;
      for (int seed = 0; seed < seeds; ++seed) {
        const Estimate size = estimator.WithInterval(
            estimator.Size(RegisterSumOf(SketchOfRange(0, n, seed, registers))));
        const auto truth = static_cast<double>(n);
        bias += (size.value / truth - 1) / seeds;
        covered += std::floor(size.lower) <= truth && truth <= std::ceil(size.upper) ? 1 : 0;
      }
      // The estimator's own bias is 1 / registers.
      EXPECT_NEAR(bias, 0, error * error + 4 * error / std::sqrt(seeds)) << registers << " " << n;
      EXPECT_GE(covered, 0.95 * seeds - 4 * std::sqrt(0.05 * seeds)) << registers << " " << n;
    }
  }
}

TEST(SizeEstimator, NeverFallsAsVerticesArrive) {
  const SizeEstimator estimator(64);
  std::vector<uint8_t> sketch(64);
  double last = estimator.Size(RegisterSumOf(sketch));
  EXPECT_EQ(last, 0);
  for (uint64_t word = 0; word < 100'000; ++word) {
    AddHash(sketch, HashVertex(word, 3, 64));
    const double size = estimator.Size(RegisterSumOf(sketch));
    ASSERT_GE(size, last);
    last = size;
  }
}

TEST(AnchoredEstimator, IsUnbiasedAndCoveredWhetherTheAnchorOrTheRestIsLarger) {
  constexpr int kSeeds = 300;
  for (const uint64_t anchor : {2, 100, 10'000}) {
    for (const uint64_t rest : {0, 1, 10, 300, 10'000}) {
      const auto truth = static_cast<double>(rest);
      double bias = 0;
      int covered = 0;
      for (int seed = 0; seed < kSeeds; ++seed) {
        const Estimate got = EstimateSizeBeyond(SketchOfRange(0, anchor + rest, seed, 256),
                                                SketchOfRange(0, anchor, seed, 256));
        bias += (got.value - truth) / kSeeds;
        covered += got.lower <= truth && truth <= got.upper ? 1 : 0;
      }
      // The error is in proportion to the geometric mean of the rest and the whole.
      const double error = std::sqrt(truth * static_cast<double>(anchor + rest) / 256);
      EXPECT_NEAR(bias, 0, truth / 256 + 4 * error / std::sqrt(kSeeds)) << anchor << " " << rest;
      EXPECT_GE(covered, 0.95 * kSeeds - 3 * std::sqrt(0.05 * kSeeds)) << anchor << " " << rest;
    }
  }
}

Estimate JaccardOfRanges(uint64_t only_a, uint64_t shared, uint64_t only_b, uint64_t seed) {
  static const SizeEstimator estimator(256);
  const std::vector<uint8_t> a = SketchOfRange(0, only_a + shared, seed, 256);
  const std::vector<uint8_t> b = SketchOfRange(only_a, shared + only_b, seed, 256);
  return EstimateJaccard(a, b, estimator.Size(RegisterSumOf(a)), estimator.Size(RegisterSumOf(b)));
}

TEST(JaccardEstimator, IsUnbiasedAndCoveredFromTinySetsToHugeOnes) {
  struct Shape {
    uint64_t only_a, shared, only_b;
  };
  for (const uint64_t scale : {1, 3, 20, 100, 1'000, 100'000}) {
    for (const Shape shape : {Shape{1, 0, 1}, {1, 1, 1}, {0, 1, 3}, {5, 1, 4}, {1, 8, 0}}) {
      const double truth = static_cast<double>(shape.shared) /
                           static_cast<double>(shape.only_a + shape.shared + shape.only_b);
      const int seeds = scale > 1'000 ? 4 : 100;
      double bias = 0;
      int covered = 0;
      for (int seed = 0; seed < seeds; ++seed) {
        const Estimate jaccard =
            JaccardOfRanges(scale * shape.only_a, scale * shape.shared, scale * shape.only_b, seed);
        bias += (jaccard.value - truth) / seeds;
        covered += jaccard.lower <= truth && truth <= jaccard.upper ? 1 : 0;
      }
      EXPECT_NEAR(bias, 0, 0.005 + 4 * 0.031 / std::sqrt(seeds)) << scale << " " << truth;
      EXPECT_GE(covered, 0.95 * seeds - 4 * std::sqrt(0.05 * seeds)) << scale << " " << truth;
    }
  }
}

TEST(JaccardEstimator, RegistersEmptyInBothAreNotMatches) {
  for (int seed = 0; seed < 50; ++seed) EXPECT_LT(JaccardOfRanges(50, 1, 49, seed).value, 0.05);
}

TEST(JaccardEstimator, EqualSetsGiveExactlyOne) {
  for (const uint64_t n : {1, 10, 10'000}) EXPECT_EQ(JaccardOfRanges(0, n, 0, 1).value, 1);
}

}  // namespace
}  // namespace twohop
