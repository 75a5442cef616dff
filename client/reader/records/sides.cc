#include "client/reader/records/sides.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include <fmt/core.h>

#include "client/reader/columns/column_profile.h"

namespace twohop {
namespace {

// Later ids are compared with these, but not remembered, so that memory stays bounded.
constexpr size_t kMaxRememberedIds = 900'000;

// Empty unless all of the column's values are numbers.
std::vector<double> NumbersIn(const ColumnSample& sample, size_t column) {
  std::vector<double> numbers;
  for (const std::string_view value : sample.Values(column)) {
    const std::optional<double> number = ParseReal(value);
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

// Ratings lie mostly in the upper half of a scale of 5 or 10. Weights are mostly 1.
bool AreRatings(const std::vector<double>& numbers) {
  if (numbers.size() < 3) return false;
  const auto [least, most] = std::ranges::minmax(numbers);
  const double mean =
      std::reduce(numbers.begin(), numbers.end()) / static_cast<double>(numbers.size());
  return least >= 0 && least < most && most <= 10 && mean >= (most <= 5 ? 2.5 : 5);
}

bool LooksTwoSided(const ColumnSample& sample, ColumnPair ids) {
  const std::vector<double> sources = NumbersIn(sample, ids[0]);
  const std::vector<double> targets = NumbersIn(sample, ids[1]);
  if (sources.empty() || targets.empty()) return false;
  const auto is_target = [&](double id) { return std::ranges::count(targets, id) > 0; };
  if (sample.complete && std::ranges::none_of(sources, is_target)) return false;
  if (AreRatings(NumbersIn(sample, std::ranges::max(ids) + 1))) return true;
  // In rows of no order, two columns of one kind would reach about as high as each other.
  const auto [low, high] =
      std::ranges::minmax({std::ranges::max(sources), std::ranges::max(targets)});
  return sample.rows.size() >= 50 && high >= 3 * low && !std::ranges::is_sorted(sources) &&
         !std::ranges::is_sorted(targets) &&
         std::max(std::ranges::min(sources), std::ranges::min(targets)) <= low;
}

}  // namespace

absl::StatusOr<std::optional<SharedIdCheck>> SharedIdCheck::Start(const ColumnSample& sample,
                                                                  ColumnPair ids, EdgeOutput& out) {
  if (out.sides_are_settled()) return std::nullopt;
  const KindName source(sample.name(ids[0]));
  const KindName target(sample.name(ids[1]));
  if (!AreTwoKinds(source, target)) {
    const bool one_kind = source.has_role || target.has_role ||
                          (!source.kind.empty() && source.kind == target.kind) ||
                          out.direction() != Direction::kUnstated;
    if (!one_kind && LooksTwoSided(sample, ids)) {
      out.Notice(sample.line,
                 "the sources and the targets may be two kinds of thing, as in ratings, but an id "
                 "on both sides is one vertex; pass --prefixes user:,item: to keep them apart, or "
                 "--same-ids if they are one kind");
    }
    return std::nullopt;
  }
  SharedIdCheck check(
      fmt::format("is in both {} and {}; pass --prefixes {:.30}:,{:.30}: to keep them apart, or "
                  "--same-ids if they are one vertex",
                  sample.Label(ids[0]), sample.Label(ids[1]), source.kind, target.kind),
      out);
  for (const SampleRow& row : sample.rows) {
    TWOHOP_TRY(check.Add(row.line, row.cell(ids[0]), row.cell(ids[1])));
  }
  if (sample.complete) return std::nullopt;
  const Survey* survey = out.LookAhead();
  if (survey == nullptr) return check;
  TWOHOP_TRY(survey->shared_id);
  return std::nullopt;
}

absl::Status SharedIdCheck::Add(uint64_t line, std::string_view source, std::string_view target) {
  for (const size_t side : {0, 1}) {
    const std::string_view id = side == 0 ? source : target;
    if (id.empty()) continue;
    const uint64_t hash = std::hash<std::string_view>()(id);
    if (hashes_[side].size() < kMaxRememberedIds && !hashes_[side].insert(hash).second) continue;
    if (!hashes_[1 - side].contains(hash)) continue;
    absl::Status error = out_->Error(line, fmt::format("the id {} {}", Excerpt(id), advice_));
    if (out_->findings() != nullptr) out_->findings()->shared_id = error;
    return error;
  }
  return absl::OkStatus();
}

}  // namespace twohop
