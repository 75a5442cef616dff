// Fits the parameters of the walk on some vertices, and checks the fit on others.

#include "core/query/tune.h"

#include <algorithm>
#include <cmath>
#include <map>

#include <absl/strings/str_cat.h>

#include "common/status.h"
#include "core/query/popular.h"

namespace twohop {
namespace {

constexpr size_t kFewestVertices = 40;
constexpr size_t kMostSampled = 24'000;
constexpr size_t kFreshForEachFitted = 2;

// The mean of some values, and how far from it their true mean may be, at 95%.
class Mean {
 public:
  void Add(double value) {
    ++count_;
    sum_ += value;
    squares_ += value * value;
  }
  double value() const { return sum_ / count_; }
  double margin() const {
    return 2 * std::sqrt(std::max(squares_ / count_ - value() * value(), 0.0) / count_);
  }
  double count() const { return count_; }

 private:
  double count_ = 0;
  double sum_ = 0;
  double squares_ = 0;
};

class Tuner {
 public:
  Tuner(const Graph& graph, std::span<const std::string> sample, MeasureAll measure_all)
      : graph_(&graph), sample_(sample), measure_all_(measure_all) {}

  absl::StatusOr<Tuning> Run() {
    const WalkParameters before = GraphReader(*graph_).walk();
    TWOHOP_TRY(DivideSample(before));
    WalkParameters fit = before;
    TWOHOP_TRY(Improve<uint32_t>(fit, &WalkParameters::width, {100, 200, 400, 800, 1600}));
    TWOHOP_TRY(Improve(fit, &WalkParameters::second_damping, {0.45, 0.6, 0.75, 0.9}));
    TWOHOP_TRY(Improve(fit, &WalkParameters::first_damping, {0.25, 0.5, 0.75}));
    return Check(before, fit);
  }

 private:
  // The heavier the walks, the fewer vertices it takes, so that tuning takes about the same time.
  // A graph with many vertices is worth up to three times that.
  absl::Status DivideSample(const WalkParameters& walk) {
    constexpr uint64_t kWorkForEachSampled = 3500;
    const uint64_t work_of_trial = kWorkForEachSampled * std::max(sample_.size(), kMostSampled / 3);
    constexpr size_t kFewestFitted = 100;
    const std::span first = sample_.first(kFewestVertices);
    TWOHOP_ASSIGN(const HiddenRecalls pilot, Measure({first.begin(), first.end()}, {&walk, 1}));
    uint64_t work = 1;
    for (const HiddenRecall& recall : pilot.answers) work += recall.work;
    const size_t count =
        std::min(std::max<size_t>(work_of_trial * first.size() / work, kFewestFitted),
                 sample_.size() / (1 + kFreshForEachFitted));
    const std::span rest = sample_.subspan(count, kFreshForEachFitted * count);
    fitted_.assign(sample_.data(), rest.data());
    fresh_.assign(rest.begin(), rest.end());
    return absl::OkStatus();
  }

  // Tries each value of one parameter. Each is tried with every third damping, which costs no walk.
  template <typename Value>
  absl::Status Improve(WalkParameters& best, Value WalkParameters::* parameter,
                       std::initializer_list<Value> values) const {
    std::vector<WalkParameters> trials;
    for (const Value value : values) {
      for (const double third : {0.0, 0.1, 0.2, 0.3, 0.45}) {
        trials.push_back(best);
        trials.back().*parameter = value;
        trials.back().third_damping = third;
      }
    }
    auto own = std::ranges::find(trials, best);
    if (own == trials.end()) own = trials.insert(own, best);
    TWOHOP_ASSIGN(const HiddenRecalls recalls, Measure(fitted_, trials));
    std::vector<double> sums(trials.size());
    for (const HiddenRecall& recall : recalls.answers)
      std::ranges::transform(sums, recall.of_trials, sums.begin(), std::plus());
    const auto highest = std::ranges::max_element(sums);
    if (*highest > sums[own - trials.begin()]) best = trials[highest - sums.begin()];
    return absl::OkStatus();
  }

  // Hidden edges are only a stand-in for the edges to come, so a slight gain is not worth having.
  // Nor may one kind of vertex gain at the cost of another.
  absl::StatusOr<Tuning> Check(const WalkParameters& before, const WalkParameters& fit) const {
    constexpr double kLeastGain = 0.03;
    TWOHOP_ASSIGN(const HiddenRecalls recalls, Measure(fresh_, std::array{before, fit}, true));
    Mean of_before;
    Mean of_popular;
    Mean gain;
    std::map<std::string, Mean> gain_by_kind;
    for (size_t i = 0; i < fresh_.size(); ++i) {
      const auto& [of_trials, popular, work] = recalls.answers[i];
      of_before.Add(of_trials[0]);
      of_popular.Add(popular);
      gain.Add(of_trials[1] - of_trials[0]);
      gain_by_kind[KindOf(fresh_[i])].Add(of_trials[1] - of_trials[0]);
    }
    const auto loses = [](const auto& kind) {
      return kind.second.count() >= kFewestVertices && kind.second.value() < 0;
    };
    const bool wins = gain.value() > std::max(gain.margin(), kLeastGain * of_before.value()) &&
                      std::ranges::none_of(gain_by_kind, loses);
    return Tuning{.position = recalls.position,
                  .recall_before = of_before.value(),
                  .recall_after = of_before.value() + (wins ? gain.value() : 0),
                  .recall_popular = of_popular.value(),
                  .vertices = fresh_.size(),
                  .improved = wins,
                  .walk = wins ? fit : before};
  }

  absl::StatusOr<HiddenRecalls> Measure(const std::vector<std::string_view>& ids,
                                        std::span<const WalkParameters> trials,
                                        bool with_popular = false) const {
    return measure_all_(ids, [&](std::span<const std::string_view> some, QueryOptions options) {
      options.max_exact_work = UINT64_MAX;  // The size of the sample bounds the work.
      return MeasureRecalls(*graph_, some, trials, with_popular, options);
    });
  }

  const Graph* graph_;
  std::span<const std::string> sample_;
  MeasureAll measure_all_;
  std::vector<std::string_view> fitted_;
  std::vector<std::string_view> fresh_;
};

}  // namespace

absl::StatusOr<Tuning> Tune(const Graph& graph, std::string_view prefix,
                            const QueryOptions& options, MeasureAll measure_all) {
  TWOHOP_ASSIGN(const std::vector<std::string> sample,
                SampleAskers(graph, prefix, kMostSampled, options));
  if (sample.size() >= kFewestVertices) return Tuner(graph, sample, measure_all).Run();
  return absl::FailedPreconditionError(absl::StrCat(
      "tuning needs ", kFewestVertices, " vertices with two or more edges, and there are ",
      sample.size(), prefix.empty() ? "" : " with that prefix"));
}

absl::StatusOr<Tuning> Graph::Tune(std::string_view prefix, const QueryOptions& options) const {
  TWOHOP_TRY(CheckChoosesNoMembers(options));
  return twohop::Tune(*this, prefix, options, [&](const auto& ids, RecallMeasure measure) {
    return measure(ids, options);
  });
}

}  // namespace twohop
